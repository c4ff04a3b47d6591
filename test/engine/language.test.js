/** Tensors in the constructs of JavaScript itself. */
import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import { expectTensor } from '../support/compare.js';

const kinds = {
  dense: () => tf.scalar(21),
  variable: () => tf.variable(tf.scalar(21)),
  sparse: () => tf.sparseTensor([[1]], [21], [3]),
  ragged: () => tf.ragged.fromArrays([[21], []]),
  named: () => tf.named(tf.tensor([21]), ['city'], { city: ['Rome'] }),
};

test.each(Object.keys(kinds))('a %s tensor is no number, but joins a string', (kind) => {
  const x = kinds[kind]();
  for (const slip of [() => x > 5, () => x * 2, () => -x, () => Math.max(x, 1), () => Number(x)])
    expect(slip).toThrow(/tensor.* is not a number\. Use await x\.item\(\)/);
  // biome-ignore lint/style/useTemplate: The operator is what is tested.
  expect([`${x}`, 'x is ' + x]).toEqual([x.toString(), `x is ${x.toString()}`]);
});

test('for…of goes over the first axis', async () => {
  const rows = [...tf.range(0, 6).reshape([3, 2])];
  expect(await Promise.all(rows.map((row) => row.array()))).toEqual([
    [0, 1],
    [2, 3],
    [4, 5],
  ]);
  expect([...tf.zeros([0, 2])]).toEqual([]);
  expect(() => [...tf.scalar(1)]).toThrow('for…of: a scalar has no axis to go over');
});

test('JSON has the shape, the dtype and every value, and nothing else', () => {
  const parsed = (x) => JSON.parse(JSON.stringify(x));
  expect(parsed(tf.tensor([[1.5, NaN, -Infinity]]))).toEqual({
    shape: [1, 3],
    dtype: 'float32',
    values: [[1.5, 'NaN', '-Infinity']],
  });
  expect(parsed(tf.tensor([2n ** 60n + 1n])).values).toEqual(['1152921504606846977']);
  const vector = (dtype, ...values) => ({ shape: [values.length], dtype, values });
  expect(Object.values(kinds).map((make) => parsed(make()))).toEqual([
    { shape: [], dtype: 'float32', values: 21 },
    { shape: [], dtype: 'float32', values: 21 },
    {
      indices: { shape: [1, 1], dtype: 'int32', values: [[1]] },
      values: vector('float32', 21),
      denseShape: [3],
    },
    { values: vector('float32', 21), rowSplits: vector('int32', 0, 1, 1) },
    { ...vector('float32', 21), names: ['city'], coords: { city: ['Rome'] } },
  ]);
});

test('the rows of a ragged tensor have its values in every dtype', async () => {
  const rowsOf = (values, dtype) =>
    tf.ragged.fromRowSplits(tf.tensor(values, null, dtype), [0, 1, 3]).array();
  expect(await rowsOf([1n, 2n ** 60n, -3n])).toEqual([[1n], [2n ** 60n, -3n]]);
  for (const dtype of ['float16', 'float64'])
    expect(await rowsOf([0.5, 2, -3], dtype)).toEqual([[0.5], [2, -3]]);
});

test('a list of numbers starts a scan as a tuple if its function takes one, and else as a vector', async () => {
  const [before, after] = tf.scan(([a, b], v) => [b, a.add(b).mul(v)], tf.ones([5]), [0, 1]);
  await expectTensor(tf.stack([before, after]), { values: [1, 1, 2, 3, 5, 1, 2, 3, 5, 8] });
  const wide = tf.ones([2, 2]);
  await expectTensor(tf.scan(([a, b], v) => [b, a.add(v)], wide, [0, 7])[1], { values: [1, 1, 8, 8] });
  await expectTensor(
    tf.scan((a, v) => a.add(v), wide, [0, 7]),
    { values: [1, 8, 2, 9] },
  );
  expect(() => tf.scan(([a], v) => [a.add(v)], wide, [0, 0])).toThrow('must return a list of 2 tensors');
  expect(() => tf.scan((a, v) => a.add(v), wide, [0, 0, 0])).toThrow(/initial.*\[3\]/);
});

test('a tensor in the place of options is named as a tensor', () => {
  const x = tf.range(0, 3);
  expect(() => tf.meshgrid(x, x, x)).toThrow('meshgrid([x, y, z], {})');
  expect(() => x.sort(0, x)).toThrow(
    "sort: the options must be an object with keys from ['descending'], got a tensor of shape [3].",
  );
  expect(() => x.sort(0, new Float32Array(1))).toThrow('got a Float32Array');
});
