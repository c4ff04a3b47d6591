/** Reads a user's file, whatever its name says, into data for a pipeline and a description of its columns. */
import * as tf from 'tensorweft';
import * as io from 'tensorweft/io';
import { fromArrays } from './from-arrays.js';
import { fromTable } from './from-table.js';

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

/** A reader that is given another format names the right reader, also if the file is compressed. */
const readerNamedBy = ({ message }) => /\. Use (read\w+)/.exec(message)?.[1];

/** The name of the reader for a file, found from its start. */
async function readerFor(file) {
  const batches = io.streamCsv(file, { columns: [], batchSize: 1 });
  try {
    await batches.next();
    await batches.return();
  } catch (error) {
    const other = /expected a CSV file, but this is (.*)/s.exec(error.message)?.[1];
    if (other && !readerNamedBy(error)) throw new Error(`The file is ${other}`);
    if (other) return readerNamedBy(error);
  }
  return 'readCsv';
}

async function readAny(file, options, onProgress) {
  const name = await readerFor(file);
  const source = onProgress && ['readCsv', 'readJson'].includes(name) ? watched(file, onProgress) : file;
  return io[name](source, options).catch((error) => {
    // Only its directory tells what a zip archive is.
    if (name !== 'readNpz') throw error;
    if (error.message.includes('expected an npy file'))
      throw new Error('The file is a zip archive of other things than arrays. Unpack it first.');
    return io[readerNamedBy(error)]?.(file, options) ?? Promise.reject(error);
  });
}

/**
 * Resolves to `{data, rowCount, notes, columns, valuesOf(column)}` for a `Blob` in any format of `tensorweft/io`. Each
 * column has a `name`, its `key` in the data, and a `kind`: number, text, date or list. Dispose `data` when done.
 */
export async function readDataset(file, options = {}, onProgress = undefined) {
  if (file.size === 0) throw new Error('The file is empty.');
  const content = await readAny(file, options, onProgress);
  const dataset = content instanceof io.Table ? fromTable(content) : await fromArrays(content);
  if (dataset.rowCount && dataset.columns.length) return dataset;
  tf.dispose(dataset.data);
  const lack = `The file has no ${dataset.rowCount ? 'columns' : 'rows of data'}.`;
  throw new Error([lack, ...dataset.notes].join(' '));
}
