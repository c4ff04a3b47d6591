/** Describes the columns of a table. */
import * as tf from 'tensorweft';

/** How often each text comes, with null for a missing one. */
function tally(texts) {
  const counts = new Map();
  for (const text of texts) counts.set(text, (counts.get(text) ?? 0) + 1);
  return counts;
}

/** How many columns of numbers a column makes, which for text and ragged lists is none. */
function widthOf(table, name) {
  try {
    return tf.tidy(() => table.toTensor([name]).shape[1]);
  } catch (error) {
    if (error instanceof TypeError) return 0;
    throw error;
  }
}

function describe(table, name) {
  const type = table.types[name];
  const column = { name, key: name, source: name, isIndex: table.indexNames.includes(name) };
  if (type === 'date') return { ...column, kind: 'date' };
  if (type !== 'text' && type !== 'list') return { ...column, kind: 'number' };
  const width = widthOf(table, name);
  if (type === 'text') {
    // Whole numbers that no dtype holds are text to `column`, and numbers to `toTensor` and the preprocessors.
    if (width) return { ...column, kind: 'number', digits: table.column(name) };
    return { ...column, kind: 'text', categories: tally(table.column(name)) };
  }
  if (!width) return { ...column, kind: 'list' };
  const itemOf = (_, place) => ({
    name: `${name}[${place}]`,
    key: `${name}[${place}]`,
    source: name,
    place,
    kind: 'number',
  });
  return Array.from({ length: width }, itemOf);
}

/** The dataset of a table, in which a column of equally long lists is a column for each item. */
export function fromTable(table) {
  const { rowCount, notes } = table;
  const valuesOf = ({ source, place, digits }) =>
    place === undefined && !digits
      ? table.column(source)
      : tf.tidy(() => table.toTensor([source]).at(':', place ?? 0));
  return {
    data: table,
    rowCount,
    notes,
    columns: table.names.flatMap((name) => describe(table, name)),
    valuesOf,
  };
}
