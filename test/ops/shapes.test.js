import * as tf from 'tensorweft';
import { describe, expect, test } from 'vitest';
import fixture from '../fixtures/shapes.json';
import { expectTensor } from '../support/compare.js';
import { testFixture } from '../support/fixtures.js';

describe('agrees with NumPy', () => testFixture(fixture, { rtol: 1e-6 }));

describe('from host values', () => {
  test.each([
    [new Float64Array([0.5]), 'float32', Float32Array],
    [new Int16Array([-3]), 'int32', Int32Array],
    [new BigInt64Array([-3n]), 'int32', Int32Array],
    [new Uint32Array([2 ** 32 - 1]), 'uint32', Uint32Array],
    [new Uint8ClampedArray([255]), 'uint8', Uint8Array],
    [[true], 'bool', Uint8Array],
  ])('%s keeps its kind', async (values, dtype, type) => {
    const x = tf.tensor(values);
    expect(x.dtype).toBe(dtype);
    expect(await x.reverse().tile([2]).data()).toEqual(type.of(Number(values[0]), Number(values[0])));
  });

  test('rows may be typed arrays, and a subarray keeps its offset', async () => {
    const all = new Int32Array([1, 2, 3, 4]);
    const x = tf.tensor([all.subarray(2), all.subarray(0, 2)]);
    expect([x.dtype, await x.neg().array()]).toEqual([
      'int32',
      [
        [-3, -4],
        [-1, -2],
      ],
    ]);
  });

  test('rank runs from 0 to 8', async () => {
    const x = tf.range(0, 256).reshape(new Array(8).fill(2));
    const reversedBits = (i) => Number.parseInt([...i.toString(2).padStart(8, '0')].reverse().join(''), 2);
    await expectTensor(x.T.add(tf.scalar(1)), {
      values: Array.from({ length: 256 }, (_, i) => reversedBits(i) + 1),
    });
    expect(await tf.scalar(3).array()).toBe(3);
    expect(() => x.expandDims()).toThrow(/expandDims: .*at most 8 axes/);
  });

  test('a range past 2^24 keeps counting', async () => {
    await expectTensor(tf.range(0, 2 ** 24 + 9).at('-1:'), { values: [2 ** 24 + 8] });
  });
});
