/** The distribution of a tensor, counted where the tensor is. Only the counts come back. */
import * as tf from 'tensorweft';

export const BINS = 24;

/** Resolves to `{counts, min, max, missing, infinite}` for the tensor that `make` returns, which is then disposed. */
export async function measure(make) {
  const values = tf.tidy(make);
  let tally;
  try {
    const { min, max, nanCount: missing, infCount: infinite } = await values.describe();
    if (Number.isNaN(min)) return { counts: [], missing, infinite };
    const range = [min, max].map(Math.fround);
    const bins = range[0] === range[1] ? 1 : BINS;
    const finite = (x) => tf.where(x.isFinite(), x, Number.NaN);
    tally = tf.tidy(() => tf.histogram(finite(values.cast('float32')), bins, range));
    return { counts: await tally.array(), min, max, missing, infinite };
  } finally {
    tf.dispose([values, tally]);
  }
}
