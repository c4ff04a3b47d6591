/**
 * The public API of `tensorweft/io`. Each reader imports its library when it is called, so a program bundles and
 * loads only those of the readers that it uses.
 */
import '../index.js';

export type { LoadAs, ReadArrayOptions } from './arrays/elements.js';
export { readMatrixMarket } from './arrays/matrix-market.js';
export { readNpy, writeNpy } from './arrays/npy.js';
export { readNpz, type WriteNpzOptions, writeNpz } from './arrays/npz.js';
export type { ReadTensorsOptions } from './arrays/record.js';
export { readSafetensors, type WriteSafetensorsOptions, writeSafetensors } from './arrays/safetensors.js';
export { readSparseNpz, type WriteSparseNpzOptions, writeSparseNpz } from './arrays/sparse-npz.js';
export type { ReadOptions } from './bytes/budget.js';
export type { Source } from './bytes/source.js';
export { readArrow } from './columnar/arrow.js';
export { readParquet, streamParquet } from './columnar/parquet.js';
export type { CsvOptions } from './csv/options.js';
export { readCsv, streamCsv } from './csv/read.js';
export { type JsonOptions, readJson, streamJson } from './json/read.js';
export type { BatchOptions, Progress } from './table/batches.js';
export type { ColumnType } from './table/column.js';
export type { TableOptions } from './table/selection.js';
export { type ListRow, Table, type ToTensorOptions } from './table/table.js';
export { readXlsx, type XlsxOptions } from './xlsx/read.js';
