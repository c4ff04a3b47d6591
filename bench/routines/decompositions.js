/**
 * Rows of the benchmark, in the form of those in ../workloads.js. Each asks for all the factors, and reads the one that does not depend on
 * a library's signs.
 */
import { linalg } from 'numpy-ts';
import { eigenLoop, leastSquaresLoop, singularLoop, triangleLoop } from '../decomposition-loops.js';
import { floats } from '../inputs.js';

/** The member `key` of a peer's `results`. The others are freed. */
function only(results, key) {
  for (const [name, result] of Object.entries(results)) if (name !== `${key}`) result?.dispose?.();
  return results[key];
}

/** What `finish` makes of a result of numpy-ts's `linalg`, which its `tidy` does not know. */
function finishing(result, finish) {
  const finished = finish(result);
  result.dispose();
  return finished;
}

function symmetric(shape) {
  const { values } = floats(shape, 1);
  const side = shape.at(-1);
  for (let at = 0; at < values.length; at += side * side)
    for (let i = 0; i < side; i++)
      for (let j = 0; j < i; j++) values[at + j * side + i] = values[at + i * side + j];
  return { shape, values };
}

function labelOf(shape) {
  const [columns, rows, count] = shape.map((length) => length.toLocaleString('en')).reverse();
  return `${count ? `${count} of ` : ''}${rows} × ${columns}`;
}

/** The maker of a routine's rows, from the shape of its matrices. */
const routine =
  (name, loop, ways, matrices = (shape) => floats(shape, 1)) =>
  (shape) => ({
    name: `${name}, ${labelOf(shape)}`,
    inputs: () => [matrices(shape)],
    loop(values) {
      const size = shape.at(-1) * shape.at(-2);
      const answers = [];
      for (let at = 0; at < values.length; at += size)
        answers.push(loop(values.subarray(at, at + size), shape.at(-1)));
      return answers.flat();
    },
    // Loose enough for a peer that squares the matrix.
    tolerance: { relative: 1e-2 },
    ...ways,
  });

const qr = routine('qr', triangleLoop, {
  tensorweft: (tf, x) => tf.linalg.qr(x)[1].abs(),
  numpy: (np, x) => finishing(only(linalg.qr(x), 'r'), np.abs),
});
const eigh = routine(
  'eigh',
  eigenLoop,
  {
    tensorweft: (tf, x) => tf.linalg.eigh(x).values,
    jax: ({ numpy: np }, x) => only(np.linalg.eigh(x), 0),
    numpy: (np, x) => finishing(only(linalg.eigh(x), 'w'), np.copy),
  },
  symmetric,
);
// Symmetric matrices, so that the values have an order. No library is told that.
const eigvals = routine(
  'eigvals',
  eigenLoop,
  {
    tensorweft: (tf, x) => tf.linalg.eigvals(x).real().sort(),
    numpy: (np, x) => finishing(linalg.eigvals(x), (values) => np.sort(np.real(values))),
  },
  symmetric,
);
const svd = routine('svd', singularLoop, {
  async tensorweft(tf, x) {
    const { u, s, vt } = tf.linalg.svd(x);
    // For a tall matrix this is a product, which would else be left out.
    await tf.evaluate(u);
    tf.dispose([u, vt]);
    return s;
  },
  jax: ({ numpy: np }, x) => only(np.linalg.svd(x), 1),
  numpy: (np, x) => finishing(only(linalg.svd(x, false), 's'), np.copy),
});
const svdvals = routine('svdvals', singularLoop, {
  tensorweft: (tf, x) => tf.linalg.svdvals(x),
  jax: ({ numpy: np }, x) => np.linalg.svdvals(x),
  numpy: (np, x) => finishing(linalg.svdvals(x), np.copy),
});

const lstsq = (shape) => ({
  name: `lstsq, ${labelOf(shape)}`,
  inputs: () => [floats(shape, 1), floats([shape[0], 1], 2)],
  loop: leastSquaresLoop,
  tolerance: { relative: 1e-2, unit: shape[0] ** -0.5 },
  tensorweft: (tf, a, b) => tf.linalg.lstsq(a, b),
  jax: ({ numpy: np }, a, b) => np.linalg.lstsq(a, b),
  numpy: (np, a, b) => finishing(only(linalg.lstsq(a, b), 'x'), np.copy),
});

const BATCHES = [
  [10_000, 4, 4],
  [100, 32, 32],
];

export const decompositions = [
  ...[...BATCHES, [512, 512], [100_003, 32]].map(qr),
  ...[...BATCHES, [32, 32], [128, 128]].map(eigh),
  ...[BATCHES[0], [128, 128]].map(eigvals),
  ...[...BATCHES, [128, 128]].map(svd),
  // numpy-ts forms a square U first, which takes it a minute for 2,000 rows.
  { ...svd([100_003, 32]), numpy: undefined },
  svdvals([128, 128]),
  lstsq([100_003, 32]),
  lstsq([512, 128]),
];
