/** Compilers that refuse some shaders. */
import * as tf from 'tensorweft';
import { describe, expect, onTestFinished, test } from 'vitest';
import { expectTensor, stored } from '../support/compare.js';
import { refuseShaders, swapsAtomically } from '../support/imitations.js';
import { randomInts } from '../support/random.js';

describe('with no compare-and-swap', () => {
  const PLACES = 7;

  test.each([20, 3000])('%i updates are added up', async (count) => {
    onTestFinished(refuseShaders(swapsAtomically));
    const [ids, terms] = [
      randomInts(count, 1, 0, PLACES).sort(),
      Float32Array.from(randomInts(count, 2, 0, 99)),
    ];
    const values = Array(PLACES).fill(0);
    for (const [i, id] of ids.entries()) values[id] += terms[i];
    const sums = [
      tf.scatterND(tf.tensor(ids, [count, 1]), terms, [PLACES]),
      tf.unsortedSegmentSum(terms, ids, PLACES),
      await tf.sparse.sparseSegmentSum(terms, tf.range(0, count, 1, 'int32'), ids),
      tf.zeros([PLACES]).with([ids], terms, { op: 'add' }),
      tf.grad((x) => x.gather(ids))(tf.zeros([PLACES]), terms),
    ];
    for (const sum of sums) await expectTensor(sum, { values });
  });

  test('a kernel that has one is refused', async () => {
    const wgsl = `
      @group(0) @binding(0) var<storage> x: array<i32>;
      @group(0) @binding(1) var<storage, read_write> out: array<atomic<i32>>;
      @compute @workgroup_size(1) fn main() { let swap = atomicCompareExchangeWeak(&out[0], 0, x[0]); }`;
    const run = () => tf.kernel({ name: 'swap', wgsl })(Int32Array.of(1)).data();
    await run();
    onTestFinished(refuseShaders(swapsAtomically));
    await expect(run()).rejects.toThrow(/swap: the WGSL does not compile/);
  });
});

test('a pipeline that does not compile spoils only its own results, within one submit', async () => {
  const x = await stored(tf.range(0, 6).add(1));
  onTestFinished(refuseShaders((code) => code.includes('fn erf(')));
  const [before, refused, after] = [x.at(':2').neg(), x.erf(), x.at(':3').square()];
  const derived = refused.cumsum();
  const { submits } = await tf.profile(() =>
    expect(tf.evaluate(before, refused, derived, after)).rejects.toThrow(/does not compile/),
  );
  expect(submits).toBe(1);
  const { dispatches } = await tf.profile(async () => {
    await expectTensor(before, { values: [-1, -2] });
    await expectTensor(after, { values: [1, 4, 9] });
  });
  expect(dispatches).toBe(0);
  for (const spoiled of [refused, derived]) await expect(spoiled.data()).rejects.toThrow(/does not compile/);

  const reads = await Promise.allSettled([x.neg().array(), x.at(':4').erf().array(), x.sum().array()]);
  expect(reads.map(({ value }) => value)).toEqual([[-1, -2, -3, -4, -5, -6], undefined, 21]);
});
