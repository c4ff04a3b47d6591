/** Jobs that find the best of many. Their answers are positions, which must be exact. */
import { EXACT } from '../check.js';
import { jaxTopK, numpyTopK } from '../composed.js';
import { floats, ints } from '../inputs.js';
import { topKLoop } from '../loops.js';

/** The embeddings most like a query. The query's own length changes no rank, so it is left out. */
export const cosineTopK = {
  name: 'cosine top 10 of [15013, 96]',
  inputs: () => [floats([15_013, 96], 1), floats([96], 2)],
  tolerance: EXACT,
  loop(table, query) {
    const scores = new Float32Array(table.length / 96);
    for (let row = 0, at = 0; row < scores.length; row++) {
      let dot = 0;
      let squares = 0;
      for (let j = 0; j < 96; j++, at++) {
        dot += table[at] * query[j];
        squares += table[at] * table[at];
      }
      scores[row] = dot / Math.sqrt(squares);
    }
    return topKLoop(scores, 10);
  },
  tensorweft: (_, table, query) => table.matMul(query).div(table.square().sum(1).sqrt()).topk(10).indices,
  tfjs: (tf, table, query) =>
    tf.topk(tf.mul(tf.dot(table, query), tf.rsqrt(tf.sum(tf.square(table), 1))), 10).indices,
  jax(jax, table, query) {
    const np = jax.numpy;
    return jaxTopK(jax, np.matmul(table.ref, query).div(np.sqrt(np.square(table).sum(1))), 10);
  },
  numpy: [(np, table) => np.sum(np.square(table), 1), (np, table) => np.vecdot(table, table)].map(
    (squaresOf) => (np, table, query) =>
      numpyTopK(np, np.divide(np.matmul(table, query), np.sqrt(squaresOf(np, table))), 10),
  ),
};

const [POINTS, CENTRES, DIMENSIONS] = [50_021, 12, 16];

/**
 * The step of k-means that labels each point. The peers race the form that expands the square into a matrix product,
 * as well as the broadcast that we do.
 */
export const nearestCentres = {
  name: 'nearest of 12 centres to [50021, 16]',
  inputs() {
    const [points, centres] = [floats([POINTS, DIMENSIONS], 1, -0.4, 0.4), floats([CENTRES, DIMENSIONS], 2)];
    const owners = ints([POINTS], 3, CENTRES).values;
    // The points lie in clusters, so that rounding decides no label.
    const centreAt = (i) =>
      centres.values[owners[Math.floor(i / DIMENSIONS)] * DIMENSIONS + (i % DIMENSIONS)];
    return [{ ...points, values: points.values.map((offset, i) => centreAt(i) + offset) }, centres];
  },
  tolerance: EXACT,
  loop(points, centres) {
    const labels = new Int32Array(POINTS);
    for (let point = 0; point < POINTS; point++) {
      let least = Infinity;
      for (let centre = 0; centre < CENTRES; centre++) {
        let distance = 0;
        for (let j = 0; j < DIMENSIONS; j++) {
          const gap = points[point * DIMENSIONS + j] - centres[centre * DIMENSIONS + j];
          distance += gap * gap;
        }
        if (distance < least) {
          least = distance;
          labels[point] = centre;
        }
      }
    }
    return labels;
  },
  tensorweft: (_, points, centres) => points.expandDims(1).sub(centres).square().sum(2).argMin(1),
  // It would store the broadcast, which is slower by far on both its backends.
  tfjs(tf, points, centres) {
    const bias = tf.mul(tf.sum(tf.square(centres), 1), -0.5);
    return tf.argMax(tf.fused.matMul({ a: points, b: tf.transpose(centres), bias }), 1);
  },
  jax: [
    ({ numpy: np }, points, centres) => np.argmin(np.square(np.expandDims(points, 1).sub(centres)).sum(2), 1),
    ({ numpy: np }, points, centres) =>
      np.argmax(np.matmul(points, centres.ref.transpose()).sub(np.square(centres).sum(1).mul(0.5)), 1),
  ],
  numpy: [
    (np, points, centres) =>
      np.astype(np.argmin(np.sum(np.square(np.subtract(np.expand_dims(points, 1), centres)), 2), 1), 'int32'),
    (np, points, centres) => {
      const halves = np.multiply(np.sum(np.square(centres), 1), 0.5);
      const columns = np.ascontiguousarray(np.transpose(centres));
      return np.astype(np.argmax(np.subtract(np.matmul(points, columns), halves), 1), 'int32');
    },
  ],
};

/** The candidates for a language model's next token. */
export const topLogits = {
  name: 'top 40 of 100,003 logits',
  // Cubes thin out towards the top, as logits do, so that the best have no ties.
  inputs: () => [
    { shape: [100_003], values: floats([100_003], 1, -2.5, 2.5).values.map((value) => value ** 3) },
  ],
  tolerance: EXACT,
  loop: (logits) => topKLoop(logits, 40),
  tensorweft: (_, logits) => logits.topk(40).indices,
  tfjs: (tf, logits) => tf.topk(logits, 40).indices,
  jax: (jax, logits) => jaxTopK(jax, logits, 40),
  numpy: (np, logits) => numpyTopK(np, logits, 40),
};
