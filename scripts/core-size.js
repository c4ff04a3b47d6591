/**
 * What apps download of the built package: bundled, minified and gzipped, a file at a time.
 *
 *   node scripts/core-size.js
 */
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'vite';

/** The chunks of a Vite build of the program `code`. */
export async function bundle(code, minify = true) {
  const input = resolve('program.js');
  const program = {
    name: 'program',
    resolveId: (id) => (id === input ? id : null),
    load: (id) => (id === input ? code : null),
  };
  const { output } = await build({
    configFile: false,
    logLevel: 'error',
    plugins: [program],
    build: { write: false, minify, modulePreload: false, rolldownOptions: { input } },
  });
  return output;
}

/** The bytes that `chunks` take on the way. */
export const downloadSize = (chunks) =>
  chunks.reduce((sum, { code }) => sum + gzipSync(code, { level: 9 }).length, 0);

/** An app that uses as little as it can, and one that uses everything. */
export const APPS = {
  small:
    "import { add, sum, tensor } from 'tensorweft/core'; sum(add(tensor([1, 2]), 1)).data().then(console.log);",
  whole: "import * as tf from 'tensorweft'; console.log(tf);",
};

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const [name, code] of Object.entries(APPS)) {
    const chunks = await bundle(code);
    console.log(
      `${name}: ${downloadSize(chunks)} bytes`,
      chunks.map((chunk) => `${chunk.name} ${downloadSize([chunk])}`),
    );
  }
}
