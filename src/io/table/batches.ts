/** What the readers that yield a table in batches share. */

import { integer, options } from '../../engine/basics/arguments.js';
import { show, wrongType } from '../../engine/basics/errors.js';
import type { Source } from '../bytes/source.js';
import { runAs, streamAs } from '../errors.js';
import { type Column, sliceColumn } from './column.js';
import { type Remarks, Table } from './table.js';

/** How far a reader has come. */
export interface Progress {
  /** The bytes of the file that have been decoded. */
  bytesRead: number;
  /** The bytes that there are to decode. A stream does not know. */
  totalBytes: number | undefined;
  /** The rows in the batches so far. */
  rowsRead: number;
}

/** Options of `streamCsv`, `streamJson` and `streamParquet`. */
export interface BatchOptions {
  /** The most rows in a batch. The default is 65,536. */
  batchSize?: number;
  /** Called before each batch is yielded. */
  onProgress?: (progress: Progress) => void;
}

/** The keys of `BatchOptions`. */
export const batchOptionNames = ['batchSize', 'onProgress'] as const;

/** Rows that were decoded together. */
export interface DecodedRows extends Remarks {
  readonly columns: ReadonlyMap<string, Column>;
  readonly rowCount: number;
}

/** Such rows, and how far into the file they end. */
export type Stretch = DecodedRows & Omit<Progress, 'rowsRead'>;

/** The user's batch size, or the default. */
const batchSizeOf = ({ batchSize = 2 ** 16 }: BatchOptions): number => integer('batchSize', batchSize, 1);

/** However small the batches of a text file, its types are found from this many rows. */
const LEAST_STRETCH_ROWS = 1000;

/** How many rows of a text file are decoded together: a whole number of batches. */
function stretchRowsOf(settings: BatchOptions): number {
  const size = batchSizeOf(settings);
  return size * Math.ceil(LEAST_STRETCH_ROWS / size);
}

/** Reads a text file: the columns of each `stretchRows` rows, and then of the rest. */
type TextReader<Options> = (
  source: Source | string,
  settings: Options,
  stretchRows: number,
) => AsyncGenerator<Stretch>;

/** The table that the op `name` reads in one stretch. `known` are the names of its options. */
export const readWhole = <Options extends object>(
  name: string,
  source: Source | string,
  settings: Options | undefined,
  known: readonly (keyof Options)[],
  read: TextReader<Partial<Options>>,
): Promise<Table> =>
  runAs(name, async () => {
    const stretches = read(source, options(settings, known), Infinity);
    const stretch = (await stretches.next()).value as Stretch;
    await stretches.return(undefined);
    return new Table(stretch.columns, stretch.rowCount, stretch);
  });

/** The same in batches, whose options it takes too. */
export const readInBatches = <Options extends object>(
  name: string,
  source: Source | string,
  settings: (Options & BatchOptions) | undefined,
  known: readonly (keyof Options)[],
  read: TextReader<Partial<Options>>,
): AsyncGenerator<Table, void, undefined> =>
  streamAs(name, () => {
    const given = options(settings, [...known, ...batchOptionNames]);
    return inBatches(read(source, given, stretchRowsOf(given)), given);
  });

/** Cuts stretches into tables of at most the batch size, and reports the progress. */
export async function* inBatches(
  stretches: AsyncIterable<Stretch>,
  settings: BatchOptions,
): AsyncGenerator<Table> {
  const { onProgress } = settings;
  const size = batchSizeOf(settings);
  if (onProgress !== undefined && typeof onProgress !== 'function') {
    throw wrongType(`onProgress must be a function, got ${show(onProgress)}.`);
  }
  let rowsRead = 0;
  for await (const { columns, rowCount, bytesRead, totalBytes, ...remarks } of stretches) {
    for (let start = 0; start < rowCount; start += size) {
      const end = Math.min(start + size, rowCount);
      const part =
        rowCount <= size
          ? columns
          : new Map([...columns].map(([name, column]) => [name, sliceColumn(column, start, end)]));
      rowsRead += end - start;
      onProgress?.({ bytesRead, totalBytes, rowsRead });
      yield new Table(part, end - start, remarks);
    }
  }
}
