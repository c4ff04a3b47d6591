import * as tf from 'tensorweft';
import { afterEach, expect, test, vi } from 'vitest';
import fixture from '../../fixtures/prints.json';
import { decode, runCode } from '../../support/fixtures.js';

afterEach(() => vi.restoreAllMocks());

test.each(fixture.cases)("$code with $options has NumPy's layout", async ({ code, options, expected }) => {
  const x = code in fixture.inputs ? decode(fixture.inputs[code]) : await runCode(`return ${code}`);
  expect(await x.format(options)).toBe(`Tensor shape=[${x.shape.join(', ')}] dtype=${x.dtype}\n${expected}`);
});

test('a sparse tensor shows its triplet, and is never made dense', async () => {
  const s = tf.sparseTensor(
    [
      [999999, 2],
      [0, 0],
    ],
    [5, 1.5],
    [1e6, 1e6],
  );
  expect((await s.format()).split('\n')).toEqual([
    'SparseTensor denseShape=[1000000, 1000000] dtype=float32 nnz=2',
    'indices: [[999999      2]',
    '          [     0      0]]',
    'values:  [5.  1.5]',
  ]);
});

test('prints come out in call order, awaited or not, and a failed one holds nothing up', async () => {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  tf.range(0, 100000, 1, 'int32').sum().print();
  const failed = expect(tf.ones([1]).print({ precision: 'high' })).rejects.toThrow(/^print: precision/);
  tf.print('text', { plain: 1 });
  await tf.print('last:', tf.scalar(true));
  await failed;
  expect(log.mock.calls).toEqual([
    ['Tensor shape=[] dtype=int32\n704982704'],
    ['text', { plain: 1 }],
    ['last: Tensor shape=[] dtype=bool\ntrue'],
  ]);
});

test("print takes TensorFlow.js's verbose flag", async () => {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  await tf.tensor([1, 2]).print(true);
  expect(log.mock.calls).toEqual([['Tensor shape=[2] dtype=float32\n[1. 2.]']]);
  log.mockRestore();
});

test('setPrintOptions sets the defaults', async () => {
  tf.setPrintOptions({ precision: 1 });
  const text = await tf.format([1 / 3]);
  tf.setPrintOptions({ precision: 4 });
  expect(text).toMatch(/\[0\.3\]$/);
});
