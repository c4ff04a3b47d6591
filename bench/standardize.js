/** Each column of a matrix less its mean, over its standard deviation, in each library. */
export const standardize = {
  tensorweft(_, x) {
    const { mean, variance } = x.moments(0);
    return x.sub(mean).div(variance.sqrt());
  },
  tfjs: [
    (tf, x) => {
      const { mean, variance } = tf.moments(x, 0);
      return tf.div(tf.sub(x, mean), tf.sqrt(variance));
    },
    (tf, x) => {
      const { mean, variance } = tf.moments(x, 0);
      return tf.batchNorm(x, mean, variance, undefined, undefined, 1e-12);
    },
  ],
  jax({ numpy: np }, x) {
    const centred = x.ref.sub(x.mean(0));
    return centred.ref.div(np.sqrt(np.square(centred).mean(0)));
  },
  numpy: (np, x) => np.divide(np.subtract(x, np.mean(x, 0)), np.std(x, 0)),
};
