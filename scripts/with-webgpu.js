/**
 * Runs a command so that Node's WebGPU finds an adapter: the machine's GPU if it has one, else (on Linux x64)
 * SwiftShader, a Vulkan driver that runs on the CPU.
 *
 *   node scripts/with-webgpu.js <command> [arguments]
 */
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { canUnpack, libraryPathWith, unpack } from './unpack.js';

function hasAdapter() {
  const probe =
    "const gpu = (await import('webgpu')).create([]); process.exit((await gpu.requestAdapter()) ? 0 : 1);";
  const cwd = new URL('..', import.meta.url);
  return (
    spawnSync(process.execPath, ['--input-type=module', '-e', probe], { cwd, stdio: 'ignore' }).status === 0
  );
}

const env = { ...process.env };
if (canUnpack && !hasAdapter()) {
  const folder = unpack('swiftshader', ['swiftshader.tar']);
  env.VK_ICD_FILENAMES = join(folder, 'vk_swiftshader_icd.json');
  env.LD_LIBRARY_PATH = libraryPathWith(folder);
}

const [command, ...args] = process.argv.slice(2);
const { status, error } = spawnSync(command, args, {
  env,
  stdio: 'inherit',
  shell: process.platform === 'win32',
});
if (error) throw error;
process.exit(status ?? 1);
