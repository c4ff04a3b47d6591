/** The cells that a new notebook starts with. */
export const examples = [
  `const x = tf.tensor([[1, 2, 3], [2, 3, 4], [3, 4, 5]]);
x.sub(x.mean(0)) // each column, centred`,

  `// y[t] = 0.95 y[t-1] + noise[t], along each of 64 rows
const noise = tf.randomNormal([64, 128], 0, 1, 'float32', 7);
const smooth = tf.linearRecurrence(0.95, noise, { axis: 1 });
({ noise, smooth })`,

  `const table = await io.readCsv('height,weight\\n170,65\\n182,NA\\n158,52');
const steps = new preprocess.Pipeline([
  ['fill', new preprocess.SimpleImputer()],
  ['scale', new preprocess.StandardScaler()],
]);
await steps.fitTransform(table.toTensor())`,

  `// An error shows in place. Try x.add([1, 2, 3]).
x.add([1, 2])`,
];
