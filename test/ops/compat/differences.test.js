/** Where the porting page says that the libraries differ, and what TensorFlow.js's CPU backend cannot check. */
import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import page from '../../../docs/porting.md?raw';
import { deviceInts, expectTensor } from '../../support/compare.js';
import { resultsOf, tfjs } from '../../support/tfjs.js';

const inputs = (library) => ({ ints: (values) => library.tensor(values, undefined, 'int32') });

/** A result as the page spells it. */
async function outcome(library, code) {
  try {
    const [result] = await resultsOf(library, code, inputs);
    const spell = (value) => (Array.isArray(value) ? `[${value.map(spell).join(', ')}]` : `${value}`);
    return `${result.dtype} ${spell(await result.array())}`;
  } catch (error) {
    if (
      error instanceof SyntaxError ||
      error instanceof ReferenceError ||
      /not a function/.test(error.message)
    )
      throw error;
    return 'error';
  }
}

const rows = [...page.matchAll(/^\|[^|]+\| `(.+?)` +\| ((?:error|\w+ [-[\w]).*?) +\| (.+?) +\|$/gm)].map(
  (row) => row.slice(1),
);

test('the page lists differences', () => expect(rows.length).toBeGreaterThan(30));

test.each(rows)('%s', async (code, theirs, ours) => {
  expect([await outcome(tfjs, code), await outcome(tf, code)]).toEqual([theirs, ours]);
});

test('depthToSpace takes channels first', async () => {
  const spread = tf.range(0, 16).reshape([1, 8, 1, 2]).depthToSpace(2, 'NCHW');
  const values = [0, 4, 1, 5, 8, 12, 9, 13, 2, 6, 3, 7, 10, 14, 11, 15];
  await expectTensor(spread, { shape: [1, 2, 2, 4], values });
});

test('blocks of three axes go there and back, though there are nine axes on the way', async () => {
  const x = tf.range(0, 48).reshape([1, 2, 3, 2, 2, 2]);
  const margins = [
    [0, 0],
    [1, 0],
    [0, 2],
  ];
  const back = x.spaceToBatchND([2, 2, 2], margins).batchToSpaceND([2, 2, 2], margins);
  await expectTensor(back, { shape: x.shape, values: await x.data() });
});

test('shapes on the device that do not broadcast reject the read', async () => {
  await expect(tf.broadcastArgs(deviceInts([4, 2]), [3]).data()).rejects.toThrow(
    /^broadcastArgs: lengths 2 and 3/,
  );
});

test('a buffer keeps its values after a bad write, and is not taken for a tensor', async () => {
  const buffer = await tf.tensor([1, 2], null, 'int32').buffer();
  const before = buffer.toTensor();
  for (const [value, at] of [
    [0.5, 0],
    ['1', 0],
    [9, 2],
    [9, -1],
    [9, 0.5],
  ])
    expect(() => buffer.set(value, at)).toThrow(/^buffer: /);
  buffer.set(5, 1);
  expect([await before.array(), await buffer.toTensor().array()]).toEqual([
    [1, 2],
    [1, 5],
  ]);
  expect(() => tf.abs(buffer)).toThrow(/got a TensorBuffer/);
  expect(() => tf.tensor(before)).toThrow(/a tensor already/);
  expect(() => tf.concat2d([[1], [2]])).toThrow(/^concat2d: expected rank 2/);
});

test('the ops that return promises leave only their results, and outlive their arguments', async () => {
  const x = tf.tensor([[1, 2]]);
  const flat = x.flatten();
  const { numTensors } = tf.memory();
  const pending = [x.inTopKAsync([1]), flat.setdiff1dAsync([1])];
  tf.dispose([x, flat]);
  const results = (await Promise.all(pending)).flat();
  expect(tf.memory().numTensors).toBeLessThanOrEqual(numTensors + 1);
  expect(await Promise.all(results.map((result) => result.array()))).toEqual([[1], [2], [1]]);
});
