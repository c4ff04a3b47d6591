import * as tf from 'tensorweft';
import files from '../fixtures/files.json';
import tables from '../fixtures/tables.json';

/** Each character as one byte. */
export const latin1 = (text) => Uint8Array.from(text, (character) => character.charCodeAt(0));
export const utf8 = (text) => new TextEncoder().encode(text);
export const fromBase64 = (text) => latin1(atob(text));

/** A file that NumPy or SciPy wrote. */
export const arrayFile = (reader, label) =>
  fromBase64(files.cases.find((each) => each.reader === reader && each.code === label).file);

/** A Parquet or Arrow file. */
export const tableFile = (name) => fromBase64(tables[name]);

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
  const plain = (column) => (Array.isArray(column) ? column : column.arraySync());
  return Object.fromEntries(table.names.map((name) => [name, tf.tidy(() => plain(table.column(name)))]));
}

/** Everything that an async iterable yields. */
export async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}
