/** Gradients in the built package. */
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { bundle } from '../../scripts/core-size.js';

test('an app that takes no gradient ships no rule', async () => {
  const folder = await mkdtemp(join(tmpdir(), 'tensorweft-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  const shipsRules = async (name) => {
    const path = join(folder, `${name}.js`);
    await writeFile(path, `export { ${name} } from ${JSON.stringify(resolve('dist/index.js'))};`);
    return (await bundle(path)).includes('has no gradient');
  };
  expect([await shipsRules('softmax'), await shipsRules('grad')]).toEqual([false, true]);
});
