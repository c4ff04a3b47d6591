/** How to start a Chromium that has WebGPU, for the browser tests and the benchmark. */
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const SWIFTSHADER_FLAGS = [
  '--use-vulkan=swiftshader',
  '--use-angle=swiftshader',
  '--use-webgpu-adapter=swiftshader',
];

const onPath = (name) =>
  process.env.PATH.split(delimiter)
    .map((folder) => join(folder, name))
    .find((file) => existsSync(file));

/**
 * Playwright's launch options. By default, the `chromium` on the PATH, on SwiftShader. With CHROMIUM_PATH set, that
 * browser on the machine's own GPU. With neither, the installed Chrome.
 */
export function chromiumOptions() {
  const args = [
    '--enable-unsafe-webgpu',
    '--enable-features=Vulkan',
    '--js-flags=--expose-gc',
    '--disable-quic',
  ];
  if (process.env.CHROMIUM_PATH) return { executablePath: process.env.CHROMIUM_PATH, args };
  const executablePath = onPath('chromium');
  return executablePath
    ? { executablePath, args: [...args, ...SWIFTSHADER_FLAGS] }
    : { channel: 'chrome', args };
}
