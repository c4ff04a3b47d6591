/** Unpacks the binaries that ship in the package @sparticuz/chromium, once, into npm's cache folder. */
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { brotliDecompressSync } from 'node:zlib';

const modules = fileURLToPath(new URL('../node_modules', import.meta.url));
const shipped = join(modules, '@sparticuz/chromium');
const { version } = JSON.parse(readFileSync(join(shipped, 'package.json'), 'utf8'));

/** Whether the shipped binaries run on this machine. */
export const canUnpack = process.platform === 'linux' && process.arch === 'x64';

function* filesInTar(tar) {
  const field = (start, length) => tar.toString('latin1', start, start + length).replace(/\0.*/s, '');
  for (let at = 0; tar[at]; ) {
    const size = Number.parseInt(field(at + 124, 12), 8);
    if (field(at + 156, 1) === '0') yield [field(at, 100), tar.subarray(at + 512, at + 512 + size)];
    at += 512 + Math.ceil(size / 512) * 512;
  }
}

/** Unpacks `archives` into one folder, and returns its path. */
export function unpack(name, archives) {
  const folder = join(modules, '.cache', `${name}-${version}`);
  if (existsSync(folder)) return folder;
  // The folder appears whole or not at all, whatever interrupts or races with this.
  const partial = `${folder}.${process.pid}`;
  for (const archive of archives) {
    const bytes = brotliDecompressSync(readFileSync(join(shipped, 'bin', `${archive}.br`)));
    for (const [file, content] of archive.endsWith('.tar') ? filesInTar(bytes) : [[archive, bytes]]) {
      mkdirSync(dirname(join(partial, file)), { recursive: true });
      writeFileSync(join(partial, file), content, { mode: 0o755 });
    }
  }
  if (existsSync(folder)) rmSync(partial, { recursive: true });
  else renameSync(partial, folder);
  return folder;
}

/** A library search path that starts with `folder`. */
export const libraryPathWith = (folder) => [folder, process.env.LD_LIBRARY_PATH].filter(Boolean).join(':');
