/** float64, int64 and float16 against JavaScript's own arithmetic, bit for bit, on values chosen to be awkward. */
import * as tf from 'tensorweft';
import { describe, expect, test } from 'vitest';
import { randomInts } from '../support/random.js';

const COUNT = 20_003;

/** 64-bit patterns: random ones, ones with long runs of equal bits, and ones near those of `others`. */
function patterns(seed, others) {
  const [low, high, kinds] = [0, 1, 2].map((i) => randomInts(COUNT, seed + i, 0, 2 ** 31));
  const exponents = [
    0n,
    0n,
    1n,
    2n,
    53n,
    896n,
    873n,
    1022n,
    1023n,
    1024n,
    1054n,
    1075n,
    1086n,
    1150n,
    2045n,
    2046n,
    2047n,
  ];
  return BigUint64Array.from({ length: COUNT }, (_, i) => {
    const [kind, cut] = [kinds[i] % 8, BigInt((kinds[i] >> 3) % 64)];
    const bits = (BigInt(high[i]) << 33n) ^ (BigInt(low[i]) << 2n) ^ BigInt(kinds[i] >> 20);
    const fraction = [bits, (bits >> cut) << cut, ~(bits >> cut), 0n][(kinds[i] >> 9) % 4] & (2n ** 52n - 1n);
    if (kind < 2) return kind ? bits : BigInt.asIntN(64, bits) >> cut;
    if (kind < 5 && others)
      return (
        (others[i] ^ (bits & (1n << 63n))) +
        (kind === 2 ? bits >> (12n + cut) : ((cut - 32n) << 52n) ^ fraction)
      );
    return (bits & (1n << 63n)) | (exponents[(kinds[i] >> 12) % exponents.length] << 52n) | fraction;
  });
}

async function expectEach(result, operands, twin) {
  const actual = await result.data();
  for (let i = 0; i < actual.length; i++) {
    const given = operands.map((operand) => operand[i]);
    if (!Object.is(actual[i], twin(...given)))
      expect.fail(`${given.join(' and ')} gave ${actual[i]}, expected ${twin(...given)}`);
  }
}

const limited = (x, lowest, highest) => Math.min(Math.max(Math.trunc(x) || 0, lowest), highest);
const wrap = (x) => BigInt.asIntN(64, x);
const floorDiv = (a, b) => a / b - (a % b !== 0n && a < 0n !== b < 0n ? 1n : 0n);
const first = patterns(1);
const second = patterns(11, first);

/** Every finite float16 that is not negative, in order. */
const HALVES = Array.from(
  { length: 0x7c00 },
  (_, bits) => (bits < 1024 ? bits : 1024 + (bits % 1024)) * 2 ** (Math.max(bits >> 10, 1) - 25),
);

describe('float64', () => {
  const operands = [first, second].map(({ buffer }) => new Float64Array(buffer));
  test.each([
    ['add', (a, b) => a.add(b), (a, b) => a + b],
    ['sub', (a, b) => a.sub(b), (a, b) => a - b],
    ['mul', (a, b) => a.mul(b), (a, b) => a * b],
    ['div', (a, b) => a.div(b), (a, b) => a / b],
    ['floor', (a) => a.floor(), Math.floor],
    ['ceil', (a) => a.ceil(), Math.ceil],
    ['round', (a) => a.round(), (a) => (Math.abs(a % 1) === 0.5 ? 2 * Math.round(a / 2) : Math.round(a))],
    ['maximum', (a, b) => a.maximum(b), Math.max],
    ['comparisons', (a, b) => a.less(b).mul(2).add(a.equal(b)), (a, b) => 2 * (a < b) + (a === b)],
    ['to float32', (a) => a.cast('float32'), Math.fround],
    ['to float32 and back', (a) => a.cast('float32').cast('float64'), Math.fround],
    ['to int32 and back', (a) => a.cast('int32').cast('float64'), (a) => limited(a, -(2 ** 31), 2 ** 31 - 1)],
    ['to uint32', (a) => a.cast('uint32'), (a) => limited(a, 0, 2 ** 32 - 1)],
    [
      'to int64',
      (a) => a.cast('int64'),
      (a) => BigInt(limited(a, -(2 ** 63), 2 ** 63)) - (a >= 2 ** 63 ? 1n : 0n),
    ],
  ])('%s', (_, op, twin) =>
    expectEach(op(...operands.map((values) => tf.tensor(values, null, 'float64'))), operands, twin),
  );

  test('a sort puts NaN last, and ties the zeros', async () => {
    const values = operands[0].subarray(0, 3001);
    const rank = (x) => (Number.isNaN(x) ? 1 : 0);
    const expected = [...values].sort((a, b) => rank(a) - rank(b) || (a < b ? -1 : +(a > b)));
    expect([...(await tf.tensor(values, null, 'float64').sort().data())]).toEqual(expected);
  });
});

describe('int64', () => {
  const operands = [first, second].map(({ buffer }) => new BigInt64Array(buffer));
  const count = (b) => (b & 127n) - 8n;
  const shifts = (b) => count(b) >= 0n && count(b) < 64n;
  /** Rounded once, by way of a double that keeps a sticky bit. */
  const nearestFloat = (a) =>
    Math.fround(
      Number(a < 2n ** 53n && a > -(2n ** 53n) ? a : ((a >> 12n) << 12n) | (a & 4095n ? 2048n : 0n)),
    );
  test.each([
    ['add and sub', (a, b) => a.add(b).sub(b.neg()), (a, b) => wrap(a + 2n * b)],
    ['mul', (a, b) => a.mul(b), (a, b) => wrap(a * b)],
    ['floorDiv', (a, b) => a.floorDiv(b), (a, b) => (b ? wrap(floorDiv(a, b)) : 0n)],
    ['mod', (a, b) => a.mod(b), (a, b) => (b ? a - b * floorDiv(a, b) : 0n)],
    ['pow', (a, b) => a.pow(b.bitwiseAnd(15)), (a, b) => wrap(a ** (b & 15n))],
    [
      'leftShift',
      (a, b) => a.leftShift(b.bitwiseAnd(127).sub(8)),
      (a, b) => (shifts(b) ? wrap(a << count(b)) : 0n),
    ],
    [
      'rightShift',
      (a, b) => a.rightShift(b.bitwiseAnd(127).sub(8)),
      (a, b) => a >> (shifts(b) ? count(b) : 63n),
    ],
    ['comparisons', (a, b) => a.less(b).mul(2).add(a.equal(b)), (a, b) => 2 * (a < b) + (a === b)],
    ['to float64', (a) => a.cast('float64'), Number],
    ['to float32', (a) => a.cast('float32'), nearestFloat],
  ])('%s', (_, op, twin) =>
    expectEach(op(...operands.map((values) => tf.tensor(values, null, 'int64'))), operands, twin),
  );

  test('sums, running sums and sorts of many', async () => {
    const [values] = operands;
    const x = tf.tensor(values, null, 'int64');
    let total = 0n;
    await expectEach(x.cumsum(), [values.map((value) => (total += value))], (sum) => sum);
    expect(await x.sum().item()).toBe(wrap(total));
    await expectEach(x.sort(), [values.slice().sort()], (value) => value);
  });
});

describe('float16', () => {
  const bitsOf = async (x) => [...new Uint16Array((await x.bytes()).buffer)];
  const all = Uint16Array.from(HALVES.keys());

  test('every finite value is read and widened exactly', async () => {
    const x = tf.fromBytes(all, [all.length], 'float16');
    expect([...(await x.data())]).toEqual(HALVES);
    expect([...(await x.neg().cast('float32').data())]).toEqual(HALVES.map((value) => -value));
  });

  test.each([
    ['float32', 2 ** -22],
    ['float64', 2 ** -50],
  ])('from %s and on the host, ties go to even and their neighbours to the nearer', async (dtype, step) => {
    const ties = HALVES.map((value, bits) => (value + (HALVES[bits + 1] ?? 65536)) / 2);
    const values = ties.flatMap((tie) => [tie * (1 - step), tie, tie * (1 + step)]);
    const expected = [...all].flatMap((bits) => [bits, bits + (bits % 2), bits + 1]);
    expect(await bitsOf(tf.tensor(values, null, dtype).cast('float16'))).toEqual(expected);
    expect(await bitsOf(tf.tensor(values, null, 'float16'))).toEqual(expected);
  });
});
