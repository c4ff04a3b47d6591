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
