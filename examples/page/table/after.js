/** What became of the columns, read from the very tensor that the user downloads. */
import * as tf from 'tensorweft';
import { number } from '../../tables/wording.js';
import { measure } from '../shell/measure.js';
import { categoryBars, FIRST_ROWS } from './before.js';

const FIRST_COLUMNS = 60;

/** The dense corner of `features`, up to so many rows and columns. */
async function corner(features, rows, columns) {
  if (!(features instanceof tf.SparseTensor)) return features.at({ stop: rows }, { stop: columns });
  const size = [rows, columns].map((length, axis) => Math.min(length, features.denseShape[axis]));
  const part = await tf.sparse.slice(features, [0, 0], size);
  const dense = part.toDense();
  part.dispose();
  return dense;
}

/** The first cells of the result, as a `{name, cells}` for each of its first columns. */
export async function firstCells(features, names) {
  const block = await corner(features, FIRST_ROWS, FIRST_COLUMNS);
  const rows = await block.array().finally(() => block.dispose());
  return names.slice(0, FIRST_COLUMNS).map((name, place) => {
    const values = rows.map((row) => row[place]);
    // A cell filled with the mean standardizes to a rounding error, which would read as a figure.
    const noise = 1e-5 * Math.min(1, Math.max(0, ...values.filter(Number.isFinite).map(Math.abs)));
    const spell = (value) => (Math.abs(value) < noise ? '0' : number(value, 4));
    return { name, cells: values.map((value) => (Number.isNaN(value) ? null : spell(value))) };
  });
}

/** By name, the distribution of each of the planned `columns` that is in the result. */
export async function lookAfter(features, columns, blocks) {
  const used = columns.filter(({ use }) => use !== 'drop');
  // One-hot columns come last, so the others can be made dense without them.
  const ends = used.map(({ name, use }) => (use === 'onehot' ? 0 : blocks.get(name).start + 1));
  const narrow = await corner(features, (features.denseShape ?? features.shape)[0], Math.max(0, ...ends));
  const sums = ends.includes(0) ? features.sum(0) : undefined;
  try {
    const totals = await sums?.data();
    const look = async ({ name, use }) => {
      const { start, categories } = blocks.get(name);
      if (use !== 'onehot') return [name, await measure(() => narrow.at(':', start))];
      return [name, categoryBars(categories.map((category, place) => [category, totals[start + place]]))];
    };
    return new Map(await Promise.all(used.map(look)));
  } finally {
    tf.dispose([narrow, sums]);
  }
}
