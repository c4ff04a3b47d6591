/** The size of the core entry in an app that uses all of it: bundled, minified and gzipped. */
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'vite';

/** The code of the entry at `path` as an app ships it, with every chunk that it can load. */
export async function bundle(path) {
  const rolldownOptions = { input: path, preserveEntrySignatures: 'strict' };
  const { output } = await build({
    configFile: false,
    logLevel: 'error',
    build: { write: false, modulePreload: false, rolldownOptions },
  });
  return output.map(({ code }) => code).join('');
}

export const gzippedSize = (code) => gzipSync(code, { level: 9 }).length;

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  console.log(
    `${gzippedSize(await bundle(fileURLToPath(new URL('../dist/index.js', import.meta.url))))} bytes`,
  );
}
