/** The distribution of a tensor, counted where the tensor is. Only the counts come back. */
import * as tf from 'tensorweft';

export const BINS = 24;

/** Resolves to `{counts, min, max, missing, infinite}` for the tensor that `make` returns, which is then disposed. */
export async function measure(make) {
  const [finite, ...figures] = tf.tidy(() => {
    const x = make().cast('float32');
    const kept = tf.where(x.isInf(), Number.NaN, x);
    return [kept, kept.nanMin(), kept.nanMax(), x.isNaN().sum(), x.isInf().sum()];
  });
  let tally;
  try {
    await tf.evaluate(figures);
    const [min, max, missing, infinite] = await Promise.all(figures.map((figure) => figure.item()));
    if (Number.isNaN(min)) return { counts: [], missing, infinite };
    tally = tf.histogram(finite, min === max ? 1 : BINS, [min, max]);
    return { counts: await tally.array(), min, max, missing, infinite };
  } finally {
    tf.dispose([finite, figures, tally]);
  }
}
