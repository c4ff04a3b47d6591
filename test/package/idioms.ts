// Lines that a user would write with no cast. Like consumer.ts, it must compile against the installed package alone.
import * as tf from 'tensorweft';

const x = tf.tensor([1, 2, 3]);
const picture = new ImageData(await tf.browser.toPixels(tf.zeros([2, 3])), 3, 2);

/** The two fields of onnxruntime's tensor. */
declare const output: {
  readonly data:
    | Float32Array
    | Uint8Array
    | Int8Array
    | Uint16Array
    | Int16Array
    | Int32Array
    | BigInt64Array
    | Float64Array
    | Uint32Array
    | BigUint64Array
    | string[];
  readonly dims: readonly number[];
};
const logits = tf.tensor(output.data, output.dims);

const [earlier, later]: tf.Tensor[] = tf.scan(([a, b], v) => [b, a.add(v)], x, [0, 0]);
const pairs: tf.Tensor[] = tf.scan(([a, b], v) => [b, a.add(v)], x, [0, 0]);
const totals: tf.Tensor = tf.scan((total, row) => total.add(row), tf.ones([4, 2]), [0, 0]);

const corner: number = (await tf.tensor2d([[1]]).array())[0][0];
const said: number = (await logits.array<number[][]>())[0][0];
const rows: number[][] = await logits.array();
const ids: bigint[] = x.cast('int64').arraySync();
const cast = (await tf.tensor1d([1]).array()) as number[];
// @ts-expect-error The rank is not known.
(await logits.array())[0][0];

function first<R extends tf.Rank>(matrix: tf.Tensor<tf.Rank.R2>, _: tf.Tensor<R>): number[] {
  return matrix.arraySync()[0];
}
// No rank is checked, as none was when these were all one type.
const matrix: tf.Tensor2D = x.expandDims(0);
const vector: tf.Tensor1D = matrix;
const weights: tf.Variable<tf.Rank.R1> = tf.variable(vector);
for (const row of matrix) first(row, weights);

export { cast, corner, earlier, ids, later, pairs, picture, rows, said, totals };
