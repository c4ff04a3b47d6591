/** What makes the extended dtypes real ones: their width, fusion, reads, errors, gradients and tools. */
import * as tf from 'tensorweft';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { expectValues, stored } from '../support/compare.js';

const WIDTHS = { float16: 2, float64: 8, int64: 8, complex64: 8 };

describe.each(Object.entries(WIDTHS))('%s', (dtype, width) => {
  const counting = (count) => tf.range(0, count).cast(dtype);
  const asFloats = (x) => x.data('float32');

  test('takes its own width, and a view takes nothing', async () => {
    const { kernels, result } = await tf.profile(() => counting(1001));
    expect(kernels).toMatchObject([{ dtype, outputBytes: 1001 * width }]);
    expect((await tf.profile(() => result.at('5:').reshape([4, -1]).T)).kernels).toEqual([]);
    const bytes = await result.bytes();
    expect(bytes.length).toBe(1001 * width);
    expect(await tf.fromBytes(bytes, [7, 143], dtype).flatten().equal(result).all().item()).toBe(1);
  });

  test.each([1, 3, 40_001])('a chain on %i values is one kernel', async (count) => {
    const [x, y] = await stored([counting(count).mul(0).add(2), tf.range(0, count).mod(7).cast(dtype)]);
    const { kernels, result } = await tf.profile(() =>
      x.mul(y).add(x).sub(y.at('::-1')).mul(3).neg().square(),
    );
    expect(kernels.length).toBe(1);
    expectValues(
      await asFloats(result),
      Array.from({ length: count }, (_, i) => (3 * (2 * (i % 7) + 2 - ((count - 1 - i) % 7))) ** 2),
    );
  });

  test('a write to a variable is in place', async () => {
    const held = tf.tidy(() => tf.variable(counting(1001)));
    await tf.evaluate(held);
    const { kernels } = await tf.profile(async () => {
      held.set([[3, 1000]], [50, 60]);
      await tf.evaluate(held);
    });
    expect(kernels.map(({ name }) => name)).toEqual(['scatter set']);
    expectValues(await asFloats(held.gather([2, 3, 4, 999, 1000])), [2, 50, 4, 999, 60]);
  });

  test('empty tensors', async () => {
    const none = tf.zeros([0, 3], dtype);
    expectValues(await asFloats(none.sum(0).add(1)), [1, 1, 1]);
    expect((await none.cumsum().data()).length).toBe(0);
    expectValues(await asFloats(tf.concat([none, counting(3).expandDims()])), [0, 1, 2]);
  });

  test('long sums and scans', async () => {
    const x = tf.range(0, 5003).mod(3).equal(0).cast(dtype);
    expectValues(await asFloats(x.sum()), [1668]);
    expectValues(
      await asFloats(x.cumsum()),
      Array.from({ length: 5003 }, (_, i) => Math.floor(i / 3) + 1),
    );
  });

  test('describe, HTML and a sparse print', async () => {
    expect(await counting(5).describe()).toMatchObject({
      size: 5,
      min: 0,
      max: 4,
      mean: 2,
      zeroCount: 1,
      std: expect.closeTo(Math.SQRT2, 5),
    });
    expect(await counting(900).reshape([30, 30]).toHTML({ view: 'heatmap' })).toContain('0 to 899');
    expect(await counting(3).toHTML()).toMatch(/>2(\.|\.\+0\.j)?<\/td>/);
    const sparse = tf.sparseTensor([[1], [1]], counting(3).at('1:'), [2]);
    expect((await sparse.format()).split('\n').at(-1)).toMatch(/^\[· +3(\.|\.\+0\.j)?\]$/);
  });
});

test('the old ways to make tensors give the old dtypes', () => {
  expect([Float64Array.of(1), BigInt64Array.of(1n)].map((values) => tf.tensor(values).dtype)).toEqual([
    'float32',
    'int32',
  ]);
  expect(() => tf.add(tf.ones([1], 'int32'), tf.ones([1], 'uint32'))).toThrow(/no dtype holds both/);
  expect(tf.ones([1], 'int64').add(tf.ones([1])).dtype).toBe('float32');
  expect(() => tf.ones([1], 'uint16')).toThrow(/dtype must be one of/);
});

test('reads', async () => {
  const ids = tf.tensor([[2n ** 62n + 1n, -3]]);
  expect(await ids.array()).toEqual([[2n ** 62n + 1n, -3n]]);
  expect(ids.add(1).dataSync()).toEqual(BigInt64Array.of(2n ** 62n + 2n, -2n));
  expect(await tf.tensor([1.5]).data('int64')).toEqual(BigInt64Array.of(1n));
  expect(await tf.scalar(0.1, 'float64').item()).toBe(0.1);
  expect(await tf.complex([[1, 2]], [[3, 4]]).array()).toEqual([[1, 3, 2, 4]]);
  expect(await tf.complex(1, 2).item()).toEqual([1, 2]);
  expect(await tf.tensor(Float32Array.of(1, 2), [1], 'complex64').imag().item()).toBe(2);
  expect(await tf.range(2n ** 60n, 2n ** 60n + 5n, 2n).array()).toEqual(
    [0n, 2n, 4n].map((i) => 2n ** 60n + i),
  );
  expect(tf.iinfo('int64').max).toBe(2n ** 63n - 1n);
  expect(tf.finfo('float16')).toMatchObject({
    eps: 2 ** -10,
    max: 65504,
    smallestSubnormal: 2 ** -24,
    precision: 3,
  });
  expect(Math.max(...(await tf.randomUniform([20_000], 0, 1, 'float16', 1).data()))).toBe(1 - 2 ** -11);
});

test('int64 indices, whose high words count', async () => {
  const x = tf.tensor([10, 20, 30]);
  expect(await x.gather(tf.tensor([2n, 0n])).array()).toEqual([30, 10]);
  expect(await x.at(tf.tensor([-1n])).array()).toEqual([30]);
  expect(await tf.oneHot(tf.tensor([1n, 2n ** 32n]), 2).array()).toEqual([
    [0, 1],
    [0, 0],
  ]);
  await expect(x.gather(tf.tensor([2n ** 32n])).data()).rejects.toThrow(
    /index 2147483647 or beyond is out of range/,
  );
  await expect(
    tf
      .tensor([2n])
      .pow(tf.tensor([-1n]))
      .data(),
  ).rejects.toThrow(/negative power -1/);
});

test.each([
  [() => tf.complex([1], [2]).less(1), /^less: complex64 values have no order/],
  [() => tf.complex([1], [2]).max(), /^max: complex64 values have no order/],
  [() => tf.complex([1, 2], 2).sort(), /^sort: complex64 values have no order/],
  [() => tf.complex([1], [2]).cummin(), /^cummin: complex64 values have no order/],
  [() => tf.complex([1], [2]).floor(), /^floor: complex64 values have no floor/],
  [
    () => tf.complex([1], [2]).add(tf.ones([1], 'float64')),
    /^add: no dtype holds both complex64 and float64/,
  ],
  [() => tf.tensor([2n ** 63n]), /^tensor: the value 9223372036854775808 at \[0\] does not fit int64/],
  [() => tf.tensor([0.5], null, 'int64'), /does not fit int64/],
  [
    () => tf.fromBytes(new Uint8Array(3), [2], 'float16'),
    /^fromBytes: float16 of shape \[2\] takes 4 bytes, but 3/,
  ],
])('%s is refused', (call, message) => expect(call).toThrow(message));

describe('gradients', () => {
  const parts = Float32Array.of(0.5, -1, 2, 0.25, -0.75, 1.5, 1, 1);
  const w = () => tf.tensor(parts.slice().reverse(), [2, 2], 'complex64');

  test.each([
    ['arithmetic', (z) => z.mul(w()).div(z.add(3)).sub(z.conj()).abs()],
    ['functions', (z) => z.exp().add(z.log()).add(z.sqrt()).add(z.pow(w())).imag()],
    ['parts', (z) => tf.complex(z.angle(), z.real().square()).mul(w()).real()],
    ['products', (z) => z.matMul(w()).matMul(z.H).add(z.prod(0)).imag()],
    [
      'scans',
      (z) =>
        z
          .cumprod()
          .add(tf.linearRecurrence(z, w()))
          .add(z.cumsum(1).gather([1, 1]))
          .abs(),
    ],
  ])('by a complex number are those by its parts: %s', async (_, f) => {
    const loss = (values) =>
      f(tf.tensor(values, [2, 2], 'complex64'))
        .sum()
        .item();
    const moved = (i, by) => parts.map((value, j) => value + (i === j ? by : 0));
    const slopes = await Promise.all(
      [...parts].map(
        async (_, i) => ((await loss(moved(i, 2 ** -7))) - (await loss(moved(i, -(2 ** -7))))) * 2 ** 6,
      ),
    );
    const gradient = tf.grad((z) => f(z).sum())(tf.tensor(parts, [2, 2], 'complex64'));
    expect(gradient.dtype).toBe('complex64');
    expectValues(await gradient.data(), slopes, { atol: 2e-3, rtol: 2e-3 });
  });

  test.each([
    ['float16', 2e-3],
    ['float64', 1e-15],
  ])('keep %s', async (dtype, rtol) => {
    const x = tf.tensor([0.5, 1.25, 3], null, dtype);
    const gradient = tf.grad((v) =>
      v.square().mul(v).div(3).mean().add(v.prod()).add(v.cumsum().at('1').cast('float32')),
    )(x);
    expect(gradient.dtype).toBe(dtype);
    expectValues(await gradient.data(), [0.25 / 3 + 3.75 + 1, 1.5625 / 3 + 1.5 + 1, 3 + 0.625], { rtol });
  });
});

test('debug mode and checkNumerics name the value that went wrong', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  tf.enableDebugMode();
  tf.tensor([5n]).mul(7).cast('float64').div(3);
  tf.complex([1, 2], 1).exp();
  tf.tensor([1, 300], null, 'float16').square();
  expect(await tf.disableDebugMode()).toMatchObject({ op: 'square', problem: 'infinity', position: [1] });
  await expect(tf.complex([1, 1], [0, Number.NaN]).checkNumerics().data()).rejects.toThrow(
    /found NaN at \[1\]/,
  );
});
