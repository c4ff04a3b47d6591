// A user's TypeScript. It must compile against the installed package alone, with no @webgpu/types.
import * as tf from 'tensorweft';
import { glslKernel } from 'tensorweft/glsl';
import { readCsv } from 'tensorweft/io';
import {
  batches,
  OneHotEncoder,
  Pipeline,
  StandardScaler,
  TfidfVectorizer,
  trainTestSplit,
} from 'tensorweft/preprocess';

const x: tf.Tensor = (await readCsv('a\n1')).toTensor().at(':, None').T.sub(1);
const scaled = await new StandardScaler().fitTransform(x);
const [train, , labels] = trainTestSplit(scaled, ['a', 'b'], { seed: 1 });
const hot: tf.SparseTensor = new Pipeline([new StandardScaler(), ['hot', new OneHotEncoder()]]).transform(
  train,
);
const weights: tf.SparseTensor = new Pipeline([new TfidfVectorizer()]).transform(labels);
for await (const [rows, dense] of batches(hot, new Pipeline([new StandardScaler()]).transform(x)))
  rows.matMul(dense.T);
const { counts } = await x.with([0], 1, { op: 'add' }).unique();
const window: tf.Variable = tf.variable(counts).asStrided([1], [1]);
const [sums] = tf.associativeScan(([a], [b]) => [a.add(b)], [window]);
const product: tf.Tensor = tf.sparseTensor([[0]], [1], [1]).matMul(sums);
const names: readonly string[] = tf.named(product, []).sum().names;
const op: tf.KernelOp = await glslKernel({ glsl: '' });
const pair: tf.Tensor[] = tf.kernel({ wgsl: '', outputs: (input) => [input, [2]] })(op(x), { a: 1 });
// @ts-expect-error An axis is a number.
x.cumsum('rows');
// @ts-expect-error The graph is not public.
x.node;

const next: number = (await x.data())[0] + 1;
const id: bigint = (await x.data('int64'))[0] + tf.iinfo('int64').max;
const spectrum: Float32Array = await tf.complex(x, x).H.data('complex64');
const halves: tf.Tensor = tf.fromBytes(await x.cast('float16').bytes(), x.shape, 'float16');

const table = await readCsv('a\n1');
const cells = table.column('a');
if (!Array.isArray(cells)) tf.add(cells, 1);
table.column<tf.RaggedTensor>('a').rowSplits.dispose();

export { halves, id, names, next, pair, spectrum, weights };
