/**
 * Runs a command so that Node's WebGPU finds an adapter: the machine's GPU if it has one, else SwiftShader.
 *
 *   node scripts/with-webgpu.js <command> [arguments]
 */
import { spawnSync } from 'node:child_process';
import { environmentFor, findSwiftShader, hasAdapter } from './swiftshader.js';

const folder = hasAdapter(process.env) ? undefined : findSwiftShader();
const env = folder ? environmentFor(folder) : process.env;

const [command, ...args] = process.argv.slice(2);
const { status, error } = spawnSync(command, args, {
  env,
  stdio: 'inherit',
  shell: process.platform === 'win32',
});
if (error) throw error;
process.exit(status ?? 1);
