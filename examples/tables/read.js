/** Reads a user's file, whatever its name says, into data for a pipeline and a description of its columns. */
import * as tf from 'tensorweft';
import { readArrow, readCsv, readNpy, readParquet } from 'tensorweft/io';

/** A stream of `file` that tells which share of it has been taken. */
function watched(file, onProgress) {
  const PIECE = 2 ** 20;
  let taken = 0;
  return new ReadableStream({
    async pull(controller) {
      if (taken >= file.size) return controller.close();
      onProgress(taken / file.size);
      controller.enqueue(new Uint8Array(await file.slice(taken, taken + PIECE).arrayBuffer()));
      taken += PIECE;
    },
  });
}

/** How often each text comes, with null for a missing one. */
function tally(texts) {
  const counts = new Map();
  for (const text of texts) counts.set(text, (counts.get(text) ?? 0) + 1);
  return counts;
}

async function describeColumn(table, name) {
  const type = table.types[name];
  if (type === 'text') return { name, key: name, kind: type, categories: tally(table.column(name)) };
  if (type === 'date') return { name, key: name, kind: type };
  let isRounded = false;
  if (type.endsWith('int32')) {
    const values = table.column(name);
    isRounded = hasLongNumbers(await values.data().finally(() => values.dispose()));
  }
  return { name, key: name, kind: 'number', isRounded };
}

const hasLongNumbers = (wholeNumbers) => wholeNumbers.some((value) => Math.fround(value) !== value);

async function fromTable(table) {
  const columns = [];
  for (const name of table.names) columns.push(await describeColumn(table, name));
  const { rowCount, notes } = table;
  return { data: table, rowCount, notes, columns, valuesOf: ({ key }) => table.column(key) };
}

async function fromArray(array) {
  const [rowCount = 1, ...rest] = array.shape;
  const width = rest.reduce((a, b) => a * b, 1);
  const notes = [];
  if (rest.length > 1)
    notes.push(`The array has shape [${array.shape.join(', ')}], and was flattened to rows.`);
  if (array.dtype.endsWith('int32') && hasLongNumbers(await array.data()))
    notes.push('The array has whole numbers that float32 cannot hold, and the result rounds them.');
  const data = array.reshape([rowCount, width]);
  array.dispose();
  // An array with no rows may claim any width.
  const columns = Array.from({ length: rowCount && width }, (_, key) => ({
    name: `x${key}`,
    key,
    kind: 'number',
  }));
  return { data, rowCount, notes, columns, valuesOf: ({ key }) => data.at(':', key) };
}

/** The readers' own advice for these is for a programmer, and JSON would pass for a CSV of nonsense. */
function otherKind(start) {
  if (start.startsWith('PK\x03\x04'))
    return 'a zip archive, such as an npz file or a spreadsheet. Unpack it, or save it as CSV';
  if (start.startsWith('\x1f\x8b')) return 'compressed with gzip. Unpack it first';
  if (/^(\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF.{4}WEBP)/s.test(start)) return 'a picture, not a table';
  return /^\s*(\[\s*[[{]|\{\s*")/.test(start) ? 'JSON. Save it as CSV' : undefined;
}

async function readAny(file, options, onProgress) {
  const start = String.fromCharCode(...new Uint8Array(await file.slice(0, 64).arrayBuffer()));
  if (start.startsWith('\x93NUMPY')) return fromArray(await readNpy(file, options));
  if (start.startsWith('PAR1\x15')) return fromTable(await readParquet(file, options));
  if (['ARROW1\0', '\xff\xff\xff\xff'].some((mark) => start.startsWith(mark)))
    return fromTable(await readArrow(file, options));
  const other = otherKind(start);
  if (other) throw new Error(`The file is ${other}.`);
  return fromTable(await readCsv(onProgress ? watched(file, onProgress) : file, options));
}

/**
 * Resolves to `{data, rowCount, notes, columns, valuesOf(column)}` for a CSV, Parquet, Arrow or npy `Blob`. Each column
 * has a `name`, its `key` in the data, and a `kind`: number, text or date. Dispose `data` when done.
 */
export async function readDataset(file, options = {}, onProgress = undefined) {
  if (file.size === 0) throw new Error('The file is empty.');
  const dataset = await readAny(file, options, onProgress);
  if (dataset.rowCount && dataset.columns.length) return dataset;
  tf.dispose(dataset.data);
  throw new Error(`The file has no ${dataset.rowCount ? 'columns' : 'rows of data'}.`);
}
