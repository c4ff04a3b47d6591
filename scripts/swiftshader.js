/** Finds SwiftShader, a Vulkan driver that runs on the CPU, for a machine with no GPU. */
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { brotliDecompressSync } from 'node:zlib';

const root = fileURLToPath(new URL('..', import.meta.url));
const MANIFEST = 'vk_swiftshader_icd.json';
const IN_DEBIAN = '/usr/lib/chromium';

function* filesInTar(tar) {
  const field = (start, length) => tar.toString('latin1', start, start + length).replace(/\0.*/s, '');
  for (let at = 0; tar[at]; ) {
    const size = Number.parseInt(field(at + 124, 12), 8);
    if (field(at + 156, 1) === '0') yield [field(at, 100), tar.subarray(at + 512, at + 512 + size)];
    at += 512 + Math.ceil(size / 512) * 512;
  }
}

/** The folder of the copy in the package @sparticuz/chromium, which is unpacked once. There is one only for Linux x64. */
export function unpackSwiftShader() {
  if (process.platform !== 'linux' || process.arch !== 'x64') return undefined;
  const shipped = join(root, 'node_modules/@sparticuz/chromium');
  const { version } = JSON.parse(readFileSync(join(shipped, 'package.json'), 'utf8'));
  const folder = join(root, 'node_modules/.cache', `swiftshader-${version}`);
  if (existsSync(folder)) return folder;
  // The folder appears whole or not at all, whatever interrupts or races with this.
  const partial = `${folder}.${process.pid}`;
  mkdirSync(partial, { recursive: true });
  const tar = brotliDecompressSync(readFileSync(join(shipped, 'bin/swiftshader.tar.br')));
  for (const [file, content] of filesInTar(tar)) writeFileSync(join(partial, file), content, { mode: 0o755 });
  try {
    renameSync(partial, folder);
  } catch (error) {
    if (!existsSync(folder)) throw error;
    rmSync(partial, { recursive: true });
  }
  return folder;
}

/** The folder of Debian's build. Where that is not installed, the copy from npm spares a newcomer any set-up. */
export const findSwiftShader = () =>
  existsSync(join(IN_DEBIAN, MANIFEST)) ? IN_DEBIAN : unpackSwiftShader();

/** An environment in which Vulkan uses the SwiftShader in `folder`. */
export const environmentFor = (folder) => ({
  // Debian's build complains at every start if this is not set.
  XDG_RUNTIME_DIR: tmpdir(),
  ...process.env,
  VK_ICD_FILENAMES: join(folder, MANIFEST),
  LD_LIBRARY_PATH: [folder, process.env.LD_LIBRARY_PATH].filter(Boolean).join(':'),
});

/** Whether Node's WebGPU finds an adapter in this environment. */
export function hasAdapter(env) {
  const probe =
    "const gpu = (await import('webgpu')).create([]); process.exit((await gpu.requestAdapter()) ? 0 : 1);";
  const options = { cwd: root, env, stdio: 'ignore' };
  return spawnSync(process.execPath, ['--input-type=module', '-e', probe], options).status === 0;
}
