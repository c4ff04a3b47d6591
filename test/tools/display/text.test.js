import * as tf from 'tensorweft';
import { afterEach, expect, test, vi } from 'vitest';
import { deviceInts, stored } from '../../support/compare.js';

afterEach(() => vi.restoreAllMocks());

const lines = async (x, options) => (await x.format(options)).split('\n');
const kinds = () => [
  tf.tensor([1, 2]).add(1),
  tf.variable([1, 2, 3]).view('1:'),
  tf.sparseTensor([[0, 1]], [3], [2, 2]),
  tf.ragged.fromArrays([[1], [2, 3]]),
  tf.named([1, 2], ['x']),
];

test('a small sparse tensor has a grid, in which repeats add up and a stored zero shows', async () => {
  const s = tf.sparseTensor(
    [
      [1, 2],
      [0, 0],
      [1, 2],
      [1, 0],
    ],
    [5, 1.5, 7, 0],
    [2, 3],
  );
  expect((await lines(s)).slice(-2)).toEqual(['[[ 1.5  ·    ·  ]', ' [ 0.   ·   12. ]]']);
  expect((await lines(tf.sparseTensor([], [], [3]))).at(-1)).toBe('[· · ·]');
});

test('ragged rows share one precision, and long ones are shortened', async () => {
  const r = tf.ragged.fromArrays([[1, 2.5], [], [30]]);
  expect(await lines(r)).toEqual([
    'RaggedTensor shape=[3, None] dtype=float32',
    '[[ 1.   2.5]',
    ' []',
    ' [30. ]]',
  ]);
  const long = tf.ragged.fromRowLengths(tf.range(0, 20, 1, 'int32'), [7, 1, 1, 9, 0, 2]);
  const text = lines(long, { threshold: 5, edgeItems: 2 });
  long.dispose();
  expect((await text).slice(1)).toEqual(['[[ 0  1 ...  5  6]', ' [ 7]', ' ...', ' []', ' [18 19]]']);
  expect((await lines(tf.ragged.fromArrays([]))).at(-1)).toBe('[]');
});

test('a named tensor shows its axes and labels', async () => {
  const coords = { day: [new Date('2020-01-02')], lat: Float32Array.of(10.1, 20) };
  expect(await lines(tf.named([[1, 2]], ['day', 'lat'], coords))).toEqual([
    'NamedTensor shape=[day: 1, lat: 2] dtype=float32',
    '[[1. 2.]]',
    'day: [2020-01-02]',
    'lat: [10.1 20]',
  ]);
});

test('a print of a large tensor of any kind downloads under 4 KB', async () => {
  const values = await stored(tf.range(0, 4096 ** 2, 1, 'int32'));
  const large = [
    values.reshape([4096, 4096]),
    tf.ragged.fromRowLengths(values, Array(4096).fill(4096)),
    tf.sparseTensor(new Int32Array(2e4), values.at('-10000:'), [1e9, 1e9]),
  ];
  for (const x of large) {
    const { bytesDownloaded, result } = await tf.profile(() => x.format());
    expect(result).toContain('16777215]');
    expect(bytesDownloaded).toBeLessThan(4096);
  }
  tf.dispose([values, large]);
});

test('String gives the text at once for every kind, and never throws', async () => {
  for (const x of kinds()) {
    const atOnce = String(x);
    expect(atOnce).toBe(await x.format());
    x.dispose();
    expect(String(x)).toBe(`${atOnce.split('\n')[0]}\n(disposed)`);
    await expect(x.format()).rejects.toThrow(/^format: the tensor is disposed/);
  }
  expect(String(tf.gather([1], deviceInts([3])))).toMatch(/gather: index 3/);
  let traced;
  tf.scan(
    (y, x) => {
      traced = String(y);
      return y.add(x);
    },
    [1, 2],
    0,
  );
  expect(traced).toMatch(/being traced/);
});

test('String leaves the work of the GPU as it was, and shows what was read', async () => {
  const build = () => tf.tensor([1, 2, 3]).exp().cumsum().add(1);
  const [plain, looked] = [build(), build()];
  const onGpu = tf.getBackend() === 'webgpu';
  const work = async (fn) => (await tf.profile(fn)).kernels.map(({ name, fused }) => [name, fused]);
  expect(await work(() => [String(looked), looked])).toEqual(await work(() => plain));
  expect(String(plain).includes('await x.print()')).toBe(onGpu);
  await plain.data();
  expect(String(plain)).toContain('31.1929');
});

test('String computes the edges of a huge map, but no huge reduction or product', async () => {
  const huge = tf.range(0, 2 ** 25, 1, 'int32').add(1);
  const square = tf.ones([1024, 1024]);
  const { result, dispatches } = await tf.profile(() => [huge.sum(), square.matMul(square)].map(String));
  expect([dispatches, ...result.map((text) => text.includes('await x.print()'))]).toEqual([0, true, true]);
  expect(String(huge)).toContain('33554432]');
});

test('tap returns its tensor, and prints the values of the moment, or the failure', async () => {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  const v = tf.variable([1, 2]);
  expect(v.tap('before')).toBe(v);
  v.set(0, 9);
  tf.tidy(() => void tf.gather([1], deviceInts([3])).tap());
  await v.print();
  expect(log.mock.calls.flat()).toEqual([
    'before: Variable shape=[2] dtype=float32\n[1. 2.]',
    expect.stringContaining('gather: index 3'),
    'Variable shape=[2] dtype=float32\n[9. 2.]',
  ]);
  expect(() => v.tap(1)).toThrow('tap: the label must be a string, got 1.');
});

test('String shows a tensor too large for a host copy, once it has been read', async () => {
  using x = (await stored(tf.range(0, 600000, 1, 'int32').add(0))).reshape([3, 200, 1000]);
  const expected = await x.format();
  expect(String(x).includes('await x.print()')).toBe(tf.getBackend() === 'webgpu');
  (await x.data()).fill(-1);
  expect(String(x)).toBe(expected);
  expect(await x.format({ edgeItems: 1 })).toMatch(/\[\[\[ +0 \.\.\. +999\]/);
});

test('String follows the writes to a large variable', async () => {
  using v = tf.variable(tf.range(0, 300000, 1, 'int32'));
  for (const value of [-5, -6]) {
    await v.data();
    v.set(0, value);
    expect(await v.format()).toMatch(new RegExp(`\\[ +${value} `));
    await v.data();
    expect(String(v)).toBe(await v.format());
  }
});

test('print finds the tensors in arrays and objects, and takes no text for a format', async () => {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  const x = await stored(tf.scalar(1).add(1));
  const state = { step: 3, last: { parts: [x] } };
  await tf.print(state);
  await tf.print('5%d', x, 7);
  state.self = state;
  await tf.print(state);
  expect(log.mock.calls.slice(0, 2)).toEqual([
    ['step: 3\nlast.parts[0]: Tensor shape=[] dtype=float32\n2.'],
    ['5%%d Tensor shape=[] dtype=float32\n2.', 7],
  ]);
  expect(log.mock.calls[2][0]).toContain('\nself: ');
});

test('uploaded inputs keep a host copy up to 1 MiB each and 64 MiB in all', async () => {
  const upload = async (length) => {
    const x = tf.tensor(new Int32Array(length));
    await tf.tidy(() => x.at(0).add(1).data());
    return x;
  };
  const isShown = (x) => !String(x).includes('await x.print()');
  const onCpu = tf.getBackend() === 'cpu';
  const inputs = [await upload(2 ** 18 + 1), await upload(2 ** 18)];
  expect(inputs.map(isShown)).toEqual([onCpu, true]);
  for (let i = 0; i < 64; i++) inputs.push(await upload(2 ** 18));
  expect([inputs[1], inputs[4]].map(isShown)).toEqual([onCpu, true]);
  tf.dispose(inputs);
});
