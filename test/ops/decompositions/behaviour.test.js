/** The signs of TensorFlow.js, the edges of shapes, and dtypes. */
import * as tf from 'tensorweft';
import { expect, inject, test } from 'vitest';
import { expectTensor, expectValues } from '../../support/compare.js';
import { randomFloats } from '../../support/random.js';
import { sizeOf } from '../../support/shapes.js';
import { testSame } from '../../support/tfjs.js';

const { linalg } = tf;
const seeded = (library, ...shape) => library.tensor(randomFloats(sizeOf(shape), 5), shape);

testSame(
  [
    'tf.linalg.qr(x(4, 4))',
    'tf.linalg.qr(x(2, 3, 3, 3))',
    'tf.linalg.qr(x(4, 2), true)',
    'tf.linalg.qr(x(1, 1))',
    'tf.linalg.qr(tf.eye(3))',
    'tf.linalg.qr(tf.tensor([[0, 1], [2, 3]]))',
    'tf.linalg.qr(x(17, 17))',
    'tf.linalg.qr(x(20, 9))',
    'tf.linalg.qr(x(20, 3), true)',
    'tf.linalg.qr(x(9, 20))',
    'tf.linalg.qr(x(9, 1))',
    'tf.linalg.gramSchmidt(x(3, 4))',
    'tf.linalg.gramSchmidt(tf.unstack(x(3, 4)))',
  ],
  (library) => ({ x: (...shape) => seeded(library, ...shape) }),
  { atol: 2e-5 },
);

test('empty matrices and empty batches', async () => {
  const shapesOf = (results) => Object.values(results).map(({ shape }) => shape.join());
  expect(shapesOf(linalg.qr(tf.zeros([0, 5, 3])))).toEqual(['0,5,3', '0,3,3']);
  expect(shapesOf(linalg.qr(tf.zeros([0, 3])))).toEqual(['0,0', '0,3']);
  expect(shapesOf(linalg.eigh(tf.zeros([2, 0, 0])))).toEqual(['2,0', '2,0,0']);
  expect(shapesOf(linalg.svd(tf.zeros([0, 3, 5])))).toEqual(['0,3,3', '0,3', '0,3,5']);
  expect(shapesOf(linalg.svd(tf.zeros([0, 3])))).toEqual(['0,0', '0', '0,3']);
  expect(await linalg.svd(tf.zeros([2, 0]), { fullMatrices: true }).u.data()).toEqual(
    Float32Array.of(1, 0, 0, 1),
  );
  await expectTensor(linalg.pinv(tf.zeros([2, 0])), { shape: [0, 2], values: [] });
  await expectTensor(linalg.lstsq(tf.zeros([0, 2]), tf.zeros([0])), { shape: [2], values: [0, 0] });
  await expectTensor(linalg.lstsq(tf.ones([3, 2]), tf.zeros([3, 0])), { shape: [2, 0], values: [] });
  await expectTensor(linalg.lstsq(tf.ones([0, 3, 2]), tf.zeros([3])), { shape: [0, 2], values: [] });
  await expectTensor(linalg.matrixRank(tf.zeros([0, 2])), { shape: [], dtype: 'int32', values: [0] });
  await expectTensor(linalg.norm(tf.zeros([0, 2]), 2), { shape: [], values: [0] });
});

test('integers give float32, and float16 is rounded once', async () => {
  const rows = [
    [2, 1],
    [1, 2],
  ];
  await expectTensor(
    linalg.eigvalsh(tf.tensor(rows, null, 'int32')),
    { dtype: 'float32', values: [1, 3] },
    { rtol: 1e-6 },
  );
  const { s, u } = linalg.svd(tf.tensor(rows, null, 'float16'));
  await expectTensor(s, { dtype: 'float16', values: [3, 1] });
  await expectTensor(u, { dtype: 'float16', values: [1, 1, 1, -1].map((sign) => sign * 0.70703125) });
});

test('float64 keeps its digits on the CPU, and is refused by WebGPU', async () => {
  const hilbert = Array.from({ length: 9 }, (_, i) => Array.from({ length: 9 }, (_, j) => 1 / (1 + i + j)));
  const x = tf.tensor(hilbert, null, 'float64');
  if (inject('target').backend !== 'cpu') {
    for (const name of ['qr', 'eigh', 'svd', 'pinv'])
      expect(() => linalg[name](x)).toThrow(
        new RegExp(`^linalg.${name}: WebGPU cannot .* float64.*cast.*CPU backend`),
      );
    return;
  }
  for (const scale of [1, 1e200, 1e-200]) {
    const scaled = x.mul(scale);
    const [[q, r], { values, vectors }, { u, s, vt }] = [
      linalg.qr(scaled),
      linalg.eigh(scaled),
      linalg.svd(scaled),
    ];
    for (const product of [q.matMul(r), vectors.mul(values).matMul(vectors.T), u.mul(s).matMul(vt)])
      expectValues(await product.div(scale).data(), hilbert.flat(), { atol: 3e-15 });
    // Its condition number is 5e11.
    expectValues(await linalg.lstsq(scaled, scaled.sum(1)).data(), new Array(9).fill(1), { atol: 1e-3 });
  }
  const tall = seeded(tf, 1100, 2).cast('float64');
  expectValues(await linalg.lstsq(tall, tall.matMul([0.1, 0.3])).data(), [0.1, 0.3], { atol: 1e-14 });
  const points = tf.tensor([1, 2, 3, 5], null, 'float64');
  expectValues(await tf.polyfit(points, tf.polyval([0.1, 0.2, 0.3], points), 2).data(), [0.1, 0.2, 0.3], {
    atol: 1e-14,
  });
});
