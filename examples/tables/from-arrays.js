/** Makes one matrix of the arrays in a file, and describes its columns. */
import * as tf from 'tensorweft';
import { count } from './wording.js';

/** The steps take dense columns, so a sparse matrix with more cells than this is refused. */
const MAX_DENSE_CELLS = 2 ** 26;

const shapeOf = (array) => array.denseShape ?? array.shape;
const product = (lengths) => lengths.reduce((a, b) => a * b, 1);
const rowCountOf = (array) => shapeOf(array)[0] ?? 1;
const widthOf = (array) => product(shapeOf(array).slice(1));

function toMatrix(array) {
  const cells = product(shapeOf(array));
  if (array.denseShape && cells > MAX_DENSE_CELLS) {
    throw new Error(
      `The sparse matrix has ${count(cells, 'cell')}, and the steps take dense columns of at most ${count(MAX_DENSE_CELLS)}.`,
    );
  }
  return (array.denseShape ? array.toDense() : array).reshape([rowCountOf(array), widthOf(array)]);
}

async function notesOn([name, array]) {
  const subject = name ? `The array '${name}'` : 'The array';
  const isWide = !array.denseShape && array.dtype.endsWith('int32');
  const isRounded = isWide && (await array.data()).some((value) => Math.fround(value) !== value);
  return [
    shapeOf(array).length > 2 &&
      `${subject} has shape [${shapeOf(array).join(', ')}], and was flattened to rows.`,
    isRounded && `${subject} has whole numbers that float32 cannot hold, and the result rounds them.`,
  ].filter(Boolean);
}

function namesOf([name, array]) {
  if (name && shapeOf(array).length < 2) return [name];
  return Array.from({ length: widthOf(array) }, (_, i) => (name ? `${name}[${i}]` : `x${i}`));
}

/** The dataset of a tensor, or of those in an object that have as many rows as its largest. It disposes them. */
export async function fromArrays(content) {
  const isOne = content instanceof tf.Tensor || content instanceof tf.SparseTensor;
  const all = isOne ? [['', content]] : Object.entries(content);
  try {
    const [[, largest] = []] = all.toSorted(([, a], [, b]) => product(shapeOf(b)) - product(shapeOf(a)));
    const rowCount = largest ? rowCountOf(largest) : 0;
    // An array with no rows may claim any width.
    if (rowCount === 0) return { rowCount, notes: [], columns: [] };
    const used = all.filter(([, array]) => rowCountOf(array) === rowCount);
    const others = all.filter((entry) => !used.includes(entry)).map(([name]) => `'${name}'`);
    const notes = (await Promise.all(used.map(notesOn))).flat();
    if (others.length)
      notes.push(
        `Left out, as they do not have ${count(rowCount, 'row')}: ${others.join(', ')}. The option names picks arrays.`,
      );
    const data = tf.tidy(() => {
      const matrices = used.map(([, array]) => toMatrix(array));
      return matrices.length === 1
        ? matrices[0]
        : tf.concat(
            matrices.map((matrix) => matrix.cast('float32')),
            1,
          );
    });
    const columns = used
      .flatMap((entry) => namesOf(entry).map((name) => ({ name, source: entry[0] })))
      .map((column, key) => ({ ...column, key, kind: 'number' }));
    return { data, rowCount, notes, columns, valuesOf: ({ key }) => data.at(':', key) };
  } finally {
    tf.dispose(all.map(([, array]) => array));
  }
}
