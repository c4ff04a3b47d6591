/** Ops that the peers lack, composed from those that they have. */

/** Adds the rows of `values` into `count` slots. jax-js has scatter only as the gradient of a gather. */
export const jaxScatterAdd = ({ numpy: np, grad }, slots, values, count) =>
  grad((x) => np.take(x, slots, 0).mul(values).sum())(np.zeros([count, ...values.shape.slice(1)]));

/** A square sparse matrix, given by its entries, times a dense one: a gather and a scatter. */
export const sparseProductByScatter = {
  tfjs: (tf, rows, columns, values, dense) =>
    tf.scatterND(
      tf.expandDims(rows, 1),
      tf.mul(tf.gather(dense, columns), dense.rank === 1 ? values : tf.expandDims(values, 1)),
      dense.shape,
    ),
  jax(jax, rows, columns, values, dense) {
    const [count] = dense.shape;
    const factors = dense.ndim === 1 ? values : values.reshape([-1, 1]);
    return jaxScatterAdd(jax, rows, jax.numpy.take(dense, columns, 0).mul(factors), count);
  },
};

/** The positions of the `k` largest values. */
export function jaxTopK({ lax }, x, k) {
  const [values, positions] = lax.topK(x, k);
  values.dispose();
  return positions;
}

/** The positions of a vector's `k` largest values, largest first, without sorting the rest. */
export function numpyTopK(np, x, k) {
  const best = np.slice(np.argpartition(x, x.size - k), `${x.size - k}:`);
  const positions = np.astype(best, 'int32');
  return np.take(positions, np.astype(np.flip(np.argsort(np.take(x, positions))), 'int32'));
}

/** Softmax along the rows of a matrix. */
export function numpySoftmax(np, x) {
  const powers = np.exp(np.subtract(x, np.max(x, 1, true)));
  return np.divide(powers, np.sum(powers, 1, true));
}

const compiledSteps = new WeakMap();

/** A loop's `step` under `jit`, compiled once. Inside an outer `jit` it is inlined, so both ways get raced. */
export function jaxStep(jax, step) {
  if (!compiledSteps.has(step))
    compiledSteps.set(
      step,
      jax.jit((...args) => step(jax, ...args)),
    );
  return compiledSteps.get(step);
}

/** Applies `step` to `start` so many times. It frees each state as it goes, in a library that has `tidy`. */
export function stepTidily(library, start, times, step) {
  let state = start;
  for (let i = 0; i < times; i++) {
    const next = library.tidy(() => step(state));
    if (i > 0) state.dispose();
    state = next;
  }
  return state;
}
