/** What the built package brings into a user's program. */

import { expect, test } from 'vitest';
import { bundle } from '../../scripts/core-size.js';
import { node } from '../support/programs.js';

/** The packages with code in a Vite build of `code`: those that load at once, and those that load when needed. */
async function librariesIn(code) {
  const chunks = await bundle(code, false);
  const first = new Set(chunks.filter(({ isEntry }) => isEntry));
  for (const { imports } of first)
    for (const chunk of chunks) if (imports.includes(chunk.fileName)) first.add(chunk);
  return [[...first], chunks].map((some) => {
    const modules = some.flatMap((chunk) => chunk.moduleIds ?? []);
    const names = modules.flatMap((id) => /node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(id)?.[1] ?? []);
    return [...new Set(names)].sort();
  });
}

const UNPACKERS = ['fflate', 'fzstd'];

test.each([
  ['* as used', 'tensorweft', []],
  ['* as used', 'tensorweft/preprocess', []],
  ['{ readNpy as used }', 'tensorweft/io', UNPACKERS],
  ['{ readJson as used }', 'tensorweft/io', UNPACKERS],
  ['{ readCsv as used }', 'tensorweft/io', [...UNPACKERS, 'papaparse']],
  ['{ readXlsx as used }', 'tensorweft/io', [...UNPACKERS, 'read-excel-file']],
  ['{ readArrow as used }', 'tensorweft/io', ['@uwdata/flechette', '@uwdata/wk-geojson', ...UNPACKERS]],
  ['{ readParquet as used }', 'tensorweft/io', [...UNPACKERS, 'hyparquet', 'hyparquet-compressors']],
])('import %s from %s bundles only %j, and loads none at once', async (what, entry, libraries) => {
  expect(await librariesIn(`import ${what} from '${entry}'; console.log(used);`)).toEqual([[], libraries]);
});

test('the entries share one core, and tensors have their methods with io alone', async () => {
  const program = `import { readCsv } from 'tensorweft/io';
    const x = (await readCsv('a\\n1\\n2')).column('a').sum();
    const tf = await import('tensorweft');
    console.log(x instanceof tf.Tensor, x.arraySync());`;
  const { stdout } = await node(['--input-type=module', '-e', program]);
  expect(stdout).toBe('true 3\n');
});
