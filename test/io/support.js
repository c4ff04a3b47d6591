import * as tf from 'tensorweft';
import files from '../fixtures/files.json';
import hard from '../fixtures/hard-files.json';
import nested from '../fixtures/nested.json';
import written from '../fixtures/pandas_files.json';
import tables from '../fixtures/tables.json';

/** Each character as one byte. */
export const latin1 = (text) => Uint8Array.from(text, (character) => character.charCodeAt(0));
export const utf8 = (text) => new TextEncoder().encode(text);
export const fromBase64 = (text) => latin1(atob(text));

/** A file that NumPy or SciPy wrote. */
export const arrayFile = (reader, label) =>
  fromBase64(files.cases.find((each) => each.reader === reader && each.code === label).file);

/** A Parquet or Arrow file. */
export const tableFile = (name) => fromBase64(tables[name] ?? nested[name]);

/** A file that pandas, openpyxl, `np.savetxt` or a compressor wrote. */
export const writtenFile = (name) => fromBase64(written.cases.find(({ code }) => code === name).expected);

/** A small file of a kind that is easily misread. `weather.csv.gz` has rows of NOAA's Seattle weather (public domain). */
export const hardFile = (name) => fromBase64(hard[name]);

/** A stream of `bytes` in pieces of `size`, which counts in `state` what is asked of it. */
export function streamOf(bytes, size, state = {}) {
  state.sent = 0;
  return new ReadableStream({
    pull(controller) {
      if (state.sent >= bytes.length) return controller.close();
      controller.enqueue(bytes.slice(state.sent, state.sent + size));
      state.sent += size;
    },
    cancel() {
      state.cancelled = true;
    },
  });
}

/** A table as an object of plain arrays. */
export function contents(table) {
  const plain = (column) => {
    if (!(column instanceof tf.RaggedTensor)) return Array.isArray(column) ? column : column.arraySync();
    const [values, splits] = [column.values.arraySync(), column.rowSplits.arraySync()];
    return splits.slice(1).map((end, row) => values.slice(splits[row], end));
  };
  return Object.fromEntries(table.names.map((name) => [name, tf.tidy(() => plain(table.column(name)))]));
}

/** The contents of a stream's batches, one after another. */
export function joined(batches) {
  const parts = batches.map(contents);
  return Object.fromEntries(batches[0].names.map((name) => [name, parts.flatMap((part) => part[name])]));
}

/** Everything that an async iterable yields. */
export async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}
