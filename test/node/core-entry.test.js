/** `tensorweft/core`, and what apps download. */
import { expect, test } from 'vitest';
import { APPS, bundle, downloadSize } from '../../scripts/core-size.js';
import { node } from '../support/programs.js';

const run = async (code) => (await node(['--input-type=module', '-e', code])).stdout;

test('it has the names of the main entry, on the same engine, and installs no op', async () => {
  const printed = await run(`
    import * as core from 'tensorweft/core';
    const x = core.tensor([[1, 2], [3, 4]]);
    const gradient = core.grad((w) => core.sum(core.sparse.matMul(core.sparseTensor([[0, 1]], [5], [2, 2]), w)))(x.T);
    console.log(Object.getOwnPropertyNames(core.Tensor.prototype).sort().join(), await core.format(gradient));
    const tf = await import('tensorweft');
    console.log(Object.keys(tf).every((name) => tf[name] === core[name]), await x.sum().item());`);
  expect(printed).toBe(
    'T,array,arraySync,constructor,data,dataSync,item,toGPUBuffer Tensor shape=[2, 2] dtype=float32\n[[0. 0.]\n [5. 5.]]\ntrue 10\n',
  );
});

test('an app that adds and sums downloads at most 45 KB to run on WebGPU, and its backend only when that starts', async () => {
  const chunks = await bundle(APPS.small);
  expect(downloadSize(chunks.filter(({ name }) => name !== 'compiled'))).toBeLessThanOrEqual(45_000);
  expect(chunks.find(({ isEntry }) => isEntry).code).not.toContain('createComputePipeline');
});

test('all of tensorweft is at most 160 KB, and bundles nothing but itself', async () => {
  const chunks = await bundle(APPS.whole);
  expect(downloadSize(chunks)).toBeLessThanOrEqual(160_000);
  expect(
    chunks
      .map(({ code }) => code)
      .join()
      .match(/["'`]node:\w+|require\(|browser-external|dawn/g),
  ).toBeNull();
});

test.each([
  ['readCsv', 'tensorweft/io', false],
  ['StandardScaler', 'tensorweft/preprocess', false],
  ['grad', 'tensorweft', true],
])('an app with %s from %s has the tape and the derivatives: %s', async (name, entry, expected) => {
  const chunks = await bundle(`import { ${name} } from '${entry}'; console.log(${name});`, false);
  const code = chunks.map((chunk) => chunk.code).join();
  expect([/\bTape\b/, /\bbelowOne\b/].map((pattern) => pattern.test(code))).toEqual([expected, expected]);
});

test('with the methods too, only an app that takes a gradient ships the tape', async () => {
  const shipsTape = async (name) =>
    (await bundle(`import { ${name} } from 'tensorweft'; console.log(${name});`)).some(({ code }) =>
      code.includes('has no gradient'),
    );
  expect([await shipsTape('softmax'), await shipsTape('grad')]).toEqual([false, true]);
});
