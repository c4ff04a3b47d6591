/** Taking the same rows from several things at once: tensors, tables and arrays. */
import { invalid, show, wrongType } from '../../engine/basics/errors.js';
import { isList, type NumericArray } from '../../engine/basics/host-values.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor } from '../../engine/tensor/tensor.js';
import { isRecord } from '../../io/names.js';
import type { Table } from '../../io/table/table.js';
import { toSparse } from '../../kinds/sparse/pattern.js';
import { gather } from '../../kinds/sparse/select.js';
import { SparseTensor } from '../../kinds/sparse/sparse-tensor.js';
import { clone, tensor } from '../../ops/creation/creation.js';
import { takeAt } from '../../ops/indexing/gather.js';
import { stretchOf } from '../../ops/shapes/views.js';
import { once } from '../data/frame.js';
import { copyOf, isTable } from '../data/input.js';

/** Something with rows along its first axis. Some of its rows are a thing of the same kind. */
export type Rows = Tensor | SparseTensor | Table | NumericArray | readonly unknown[];

/** `Result`, or a promise of it if one of `Sources` is sparse, as the number of entries must then be read. */
export type AwaitedIfSparse<Sources extends readonly Rows[], Result> = [
  Extract<Sources[number], SparseTensor>,
] extends [never]
  ? Result
  : Promise<Result>;

function rowCountOf(source: unknown, place: number): number {
  if (source instanceof SparseTensor) return source.denseShape[0];
  if (source instanceof Tensor && source.rank > 0) return source.shape[0];
  if (isTable(source)) return source.rowCount;
  if (isList(source)) return source.length;
  const hint = source instanceof Promise ? 'Did you forget to await it?' : 'Options go in an object, last.';
  throw wrongType(
    `argument ${place} must be a tensor with rows, a table or an array, got ${show(source)}. ${hint}`,
  );
}

/** Parts a list of arguments into things with equally many rows, and the options after them. */
export function splitArguments<Options>(args: readonly unknown[]): {
  sources: Rows[];
  rowCount: number;
  settings?: Options;
} {
  const last = args.at(-1);
  const hasOptions = isRecord(last) || last === undefined;
  const sources = (hasOptions ? args.slice(0, -1) : args) as Rows[];
  const counts = sources.map(rowCountOf);
  if (counts.length === 0) throw wrongType('expected at least one tensor, table or array.');
  if (counts.some((count) => count !== counts[0]))
    throw invalid(`the arguments must have equally many rows, got ${show(counts)}.`);
  return { sources, rowCount: counts[0], settings: hasOptions ? (last as Options) : undefined };
}

/** `source`, under a handle of its own if it is a tensor. */
export const held = (source: Rows): Rows =>
  source instanceof Tensor ? clone(source) : source instanceof SparseTensor ? toSparse(source) : source;

function takeFromList(list: NumericArray | readonly unknown[], rows: Int32Array): Rows {
  const taken = copyOf(list, rows.length);
  for (let i = 0; i < rows.length; i++) taken[i] = list[rows[i]];
  return taken;
}

/** The rows `rows` of each source, as the op `name`. If they are a run, a tensor's are a view. */
export function takeRows(
  name: string,
  sources: readonly Rows[],
  rows: Int32Array,
  isRun: boolean,
): (Rows | Promise<Rows>)[] {
  const dense = op(name, () => {
    const positions = once(() => tensor(rows));
    return sources.map((source) => {
      if (!(source instanceof Tensor)) return undefined;
      return isRun ? stretchOf(source, 0, rows[0], rows.length) : takeAt(source, positions());
    });
  })();
  return sources.map((source, i) => {
    if (source instanceof Tensor) return dense[i] as Tensor;
    if (source instanceof SparseTensor) return gather(source, rows);
    return isTable(source) ? source.takeRows(rows) : takeFromList(source, rows);
  });
}

/** `parts`, or a promise of them if any is one. */
export const whenReady = (parts: readonly unknown[]): unknown =>
  parts.some((part) => part instanceof Promise) ? Promise.all(parts) : parts;
