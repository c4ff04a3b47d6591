/** What the built package brings into a user's program. */

import { expect, test } from 'vitest';
import { bundle } from '../../scripts/core-size.js';
import { node } from '../support/programs.js';

/** The packages with code in a Vite build of `code`. */
async function librariesIn(code) {
  const modules = (await bundle(code, false)).flatMap((chunk) => chunk.moduleIds ?? []);
  const names = modules.flatMap((id) => /node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(id)?.[1] ?? []);
  return [...new Set(names)].sort();
}

test.each([
  ['* as used', 'tensorweft', []],
  ['* as used', 'tensorweft/preprocess', []],
  ['{ readNpy as used }', 'tensorweft/io', []],
  ['{ readNpz as used }', 'tensorweft/io', ['fflate']],
  ['{ readCsv as used }', 'tensorweft/io', ['papaparse']],
  ['{ readArrow as used }', 'tensorweft/io', ['@uwdata/flechette', '@uwdata/wk-geojson', 'fzstd']],
  ['{ readParquet as used }', 'tensorweft/io', ['fzstd', 'hyparquet', 'hyparquet-compressors', 'hysnappy']],
])('import %s from %s bundles only %j', async (what, entry, libraries) => {
  expect(await librariesIn(`import ${what} from '${entry}'; console.log(used);`)).toEqual(libraries);
});

test('the entries share one core, and tensors have their methods with io alone', async () => {
  const program = `import { readCsv } from 'tensorweft/io';
    const x = (await readCsv('a\\n1\\n2')).column('a').sum();
    const tf = await import('tensorweft');
    console.log(x instanceof tf.Tensor, x.arraySync());`;
  const { stdout } = await node(['--input-type=module', '-e', program]);
  expect(stdout).toBe('true 3\n');
});
