/** How to start a Chromium that has WebGPU, for the browser tests and the benchmark. */
import { join } from 'node:path';
import { canUnpack, libraryPathWith, unpack } from './unpack.js';

const SWIFTSHADER_FLAGS = [
  '--use-vulkan=swiftshader',
  '--use-angle=swiftshader',
  '--use-webgpu-adapter=swiftshader',
];

/**
 * Playwright's launch options. By default, on Linux x64, the browser from npm on SwiftShader. With CHROMIUM_PATH
 * set, that browser on the machine's own GPU. Elsewhere, the installed Chrome.
 */
export function chromiumOptions() {
  const args = ['--enable-unsafe-webgpu', '--enable-features=Vulkan', '--js-flags=--expose-gc'];
  if (process.env.CHROMIUM_PATH) return { executablePath: process.env.CHROMIUM_PATH, args };
  if (!canUnpack) return { channel: 'chrome', args };
  const folder = unpack('chromium', ['chromium', 'swiftshader.tar', 'al2023.tar']);
  return {
    executablePath: join(folder, 'chromium'),
    args: [...args, ...SWIFTSHADER_FLAGS],
    env: { ...process.env, LD_LIBRARY_PATH: libraryPathWith(join(folder, 'lib')) },
  };
}
