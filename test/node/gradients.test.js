/** Gradients in the built package. */
import { execFile } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { bundle } from '../../scripts/core-size.js';

test("the logistic regression example reaches scikit-learn's fit, in flat memory", async () => {
  const { stdout } = await promisify(execFile)(process.execPath, ['examples/logistic-regression.js']);
  const memory = stdout.match(/\d+ tensors, \d+ bytes/g);
  expect(memory).toEqual(Array(4).fill(memory[0]));
  // From LogisticRegression(C=0.1) on the same features.
  expect(stdout).toContain('step 1000: loss 0.28925,');
  expect(stdout).toMatch(/1\.75 .*Canada goose\n1\.27 .*Unknown bird - large\n1\.11 .*White-tailed deer/);
});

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
