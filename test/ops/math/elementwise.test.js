import * as tf from 'tensorweft';
import { describe, expect, test } from 'vitest';
import fixture from '../../fixtures/elementwise.json';
import { expectTensor } from '../../support/compare.js';
import { testFixture } from '../../support/fixtures.js';
import { randomFloats } from '../../support/random.js';

describe('agrees with NumPy', () => testFixture(fixture, { rtol: 1e-4 }));

describe('accuracy over a whole range', () => {
  const everyMagnitude = randomFloats(20000, 1, -125, 127).map((power, i) => (i % 2 ? -1 : 1) * 2 ** power);
  const ordinary = [randomFloats(20000, 2, -1000, 1000), randomFloats(20000, 3, -3, 3)];
  const names = 'sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp expm1 log log1p sqrt'.split(
    ' ',
  );
  test.each(names)('%s', async (name) => {
    for (const values of [everyMagnitude, ...ordinary]) {
      await expectTensor(tf[name](values), { values: values.map(Math[name]) }, { rtol: 2e-5 });
    }
  });

  test('whole quotients, and small powers, are exact', async () => {
    const whole = tf.range(1, 301);
    const products = whole.at(':, None').mul(whole);
    await expectTensor(products.div(whole), {
      values: Array.from({ length: 90000 }, (_, i) => Math.floor(i / 300) + 1),
    });
    await expectTensor(tf.pow([10, -3, 2, 49, 2], [2, 5, 24, 0.5, -3]), {
      values: [100, -243, 2 ** 24, 7, 0.125],
    });
    await expectTensor(tf.stack([tf.exp(0), tf.log(1), tf.cos(0), tf.sigmoid(0), tf.tanh(50)]), {
      values: [1, 0, 1, 0.5, 1],
    });
  });

  test('the remainder is exact however large the quotient', async () => {
    const [a, b] = [everyMagnitude.map(Math.abs), randomFloats(20000, 4, 0.1, 50)];
    await expectTensor(tf.mod(a, b), { values: a.map((value, i) => value % b[i]) });
  });
});

describe('dtypes', () => {
  const of = (dtype) => tf.ones([1], dtype);
  test.each([
    ['int32 + float32', () => of('int32').add(of('float32')), 'float32', 2],
    ['int32 + a whole number', () => of('int32').add(16777216), 'int32', 16777217],
    ['int32 + a fraction', () => of('int32').add(0.5), 'float32', 1.5],
    ['int32 + a number out of range', () => of('int32').mul(2 ** 31), 'float32', 2 ** 31],
    ['uint32 + a negative number', () => of('uint32').add(-3), 'float32', -2],
    ['uint8 - a number', () => of('uint8').sub(300), 'int32', -299],
    ['uint8 + uint32', () => of('uint8').add(of('uint32')), 'uint32', 2],
    ['bool + bool', () => of('bool').add(true), 'int32', 2],
    ['the larger of uint8 and a number', () => of('uint8').maximum(200), 'uint8', 200],
    ['the larger of uint8 and too large a number', () => of('uint8').maximum(300), 'float32', 300],
    ['int32 clipped on one side', () => of('int32').clipByValue(5, Infinity), 'int32', 5],
    ['numbers alone', () => tf.add([1], 2), 'float32', 3],
    ['numbers alone, bitwise', () => tf.bitwiseOr([1], 2), 'int32', 3],
    ['a typed array', () => tf.add(new Uint32Array([2 ** 32 - 2]), 1), 'uint32', 2 ** 32 - 1],
  ])('%s', (_, make, dtype, value) => expectTensor(make(), { dtype, values: [value] }));

  test('a float cast to an integer truncates and saturates', async () => {
    const x = tf.tensor([1.9, -1.9, 300, 1e20, -1e20, Number.NaN]);
    await expectTensor(x.cast('int32'), { values: [1, -1, 300, 2 ** 31 - 1, -(2 ** 31), 0] });
    await expectTensor(x.cast('uint32'), { values: [1, 0, 300, 2 ** 32 - 1, 0, 0] });
    await expectTensor(x.cast('uint8'), { values: [1, 0, 255, 255, 0, 0] });
    await expectTensor(x.cast('bool'), { values: [1, 1, 1, 1, 1, 1] });
  });

  test('a negative integer power is refused, wherever the exponent lives', async () => {
    expect(() => of('int32').pow(-1)).toThrow(/^pow: .*negative power -1/);
    await expect(of('int32').pow(of('int32').mul(-2)).data()).rejects.toThrow(/^pow: .*negative power -2/);
  });
});
