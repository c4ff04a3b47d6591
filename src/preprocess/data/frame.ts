/**
 * Rows and columns on their way through preprocessors. A frame gives them in the form that a step asks for, so text
 * stays on the host, numbers stay on the device, and what no step asks for is never made.
 */
import { invalid, show, wrongType } from '../../engine/basics/errors.js';
import { Tensor } from '../../engine/tensor/tensor.js';
import type { SparseTensor } from '../../kinds/sparse/sparse-tensor.js';
import { cast, tensor } from '../../ops/creation/creation.js';
import { takeAt } from '../../ops/indexing/gather.js';
import { expandDims, flatten, reshape, stretchOf, unstack } from '../../ops/shapes/views.js';
import { type Block, blockAt, blockOf, isWide, roundedBlocks, sideBySide, widthOf } from './blocks.js';
import { mergedWide, pickWide, type WideMatrix } from './wide.js';

/** A vector in its own dtype, or values on the host that nobody has checked yet. */
export type Column = Tensor | ArrayLike<unknown>;

/** The numbers of host columns of text that spell them. */
const spelledNumbers = new WeakMap<object, Float64Array>();

/** Marks a column of text as spelling `numbers`: it is categories to an encoder, and numbers to a scaler. */
export function withNumbers(column: readonly unknown[], numbers: Float64Array): Column {
  spelledNumbers.set(column, numbers);
  return column;
}

/** The numbers that `withNumbers` gave a column. */
export const numbersSpelledBy = (column: Column): Float64Array | undefined => spelledNumbers.get(column);

/** An elementwise step: rows of parameters with a number for each column, and what it does with them. */
interface Stage {
  readonly parameters: readonly (readonly number[])[];
  apply(x: Tensor, parameters: readonly Tensor[]): Tensor;
}

/** A sparse matrix with equally many entries in each row: their columns and values, both `[rows, entries]`. */
export interface Slots {
  readonly columns: Tensor;
  readonly values: Tensor;
}

/** The input or output of a step. */
export interface Frame {
  readonly rowCount: number;
  readonly width: number;
  readonly names?: readonly string[];
  column(place: number): Column;
  /** The milliseconds since 1970 of a table's column of dates. */
  readonly times?: (place: number) => Float64Array | undefined;
  /** All the columns, in float32. */
  matrix(): Tensor;
  /** All the columns before rounding, or nothing if `matrix` is as good. */
  readonly blocks?: () => readonly Block[] | undefined;
  /** Some of the columns, with these names. */
  select(places: readonly number[], names?: readonly string[]): Frame;
  /** Whether the columns are as the user gave them, and may hold text or whole numbers that float32 would change. */
  readonly isMixed?: boolean;
  /** Set if the frame is sparse. */
  readonly sparse?: () => SparseTensor;
  readonly slots?: Slots;
  /** Set if the frame is elementwise steps on another. */
  readonly staged?: { readonly base: Frame; readonly stages: readonly Stage[] };
}

/** A function that calls `make` the first time only. */
export function once<T>(make: () => T): () => T {
  let made: [T] | undefined;
  return () => {
    made ??= [make()];
    return made[0];
  };
}

/** A column as a message names it. */
export const labelOf = ({ names }: Pick<Frame, 'names'>, place: number): string =>
  `column ${show(names?.[place] ?? place)}`;

/** The columns at `places`, which keep their names. */
export function pick(frame: Frame, places: readonly number[]): Frame {
  if (places.length === frame.width && places.every((place, i) => place === i)) return frame;
  const { names } = frame;
  return frame.select(places, names && places.map((place) => names[place]));
}

/** Where the columns `wanted` are among those of `frame`. */
export function placesOf({ names }: Frame, wanted: readonly string[]): number[] {
  const places = new Map(names?.map((name, place) => [name, place]));
  return wanted.map((name) => {
    const place = places.get(name);
    if (place !== undefined) return place;
    const present = names
      ? `the columns are ${show(names)}`
      : 'the data has no names. Use positions, or a table';
    throw invalid(`there is no column ${show(name)}; ${present}.`);
  });
}

/** Refuses a frame that is not `width` columns wide. */
export function requireWidth(frame: Frame, width: number): void {
  if (frame.width === width) return;
  const shape = show([frame.rowCount, frame.width]);
  throw invalid(
    `the data must have ${width} column${width === 1 ? '' : 's'}, as fitted, got shape ${shape}.`,
  );
}

function lazyFrame(rowCount: number, width: number, make: () => Tensor, names?: readonly string[]): Frame {
  const source = once(make);
  return {
    rowCount,
    width,
    names,
    column: (place) => reshape(stretchOf(source(), 1, place, 1), [rowCount]),
    matrix: once(() => cast(source(), 'float32')),
    select: (places, picked) => tensorFrame(takeAt(source(), tensor(places, null, 'int32'), 1), picked),
  };
}

/** The frame of a matrix. */
export const tensorFrame = (x: Tensor, names?: readonly string[]): Frame => ({
  ...lazyFrame(x.shape[0], x.shape[1], () => x, names),
  blocks: () => (isWide(x) ? [blockOf(x)] : undefined),
});

/** The numbers of any dense frame, with all the digits that it has. */
export const blocksOf = (frame: Frame): readonly Block[] => frame.blocks?.() ?? [frame.matrix()];

/** The frame of blocks side by side. */
export function blocksFrame(rowCount: number, blocks: readonly Block[], names?: readonly string[]): Frame {
  const [first] = blocks;
  if (blocks.length === 1 && first instanceof Tensor) return tensorFrame(first, names);
  const selected = (places: readonly number[]): Block[] =>
    blocks.length === 1 && !(first instanceof Float64Array) && places.length
      ? [pickWide(first as WideMatrix, places)]
      : places.map((place) => blockAt(blocks, place));
  return {
    rowCount,
    width: blocks.reduce((sum, block) => sum + widthOf(block), 0),
    names,
    column(place) {
      const block = blockAt(blocks, place);
      if (block instanceof Float64Array) return block;
      return flatten(block instanceof Tensor ? block : mergedWide(block));
    },
    matrix: once(() => roundedBlocks(blocks, rowCount)),
    blocks: () => blocks,
    select: (places, picked) => blocksFrame(rowCount, selected(places), picked),
  };
}

/** `frame` after an elementwise step. A run of them shares one buffer of parameters, and so fits one kernel's bindings. */
export function withStage(frame: Frame, stage: Stage): Frame {
  const { rowCount, width } = frame;
  const base = frame.staged?.base ?? frame;
  const stages = [...(frame.staged?.stages ?? []), stage];
  const run = (): Tensor => {
    const rows = stages.flatMap(({ parameters }) => parameters);
    const packed = unstack(tensor(rows, [rows.length, width], 'float32'));
    return stages.reduce(
      (x, { parameters, apply }) => apply(x, packed.splice(0, parameters.length)),
      base.matrix(),
    );
  };
  return { ...lazyFrame(rowCount, width, run, frame.names), staged: { base, stages } };
}

/** Whether a host value is a number, a boolean or a bigint. */
export const isNumeric = (value: unknown): boolean =>
  typeof value === 'number' || typeof value === 'boolean' || typeof value === 'bigint';

function toFloats(column: ArrayLike<unknown>, label: string): Float64Array {
  if (column instanceof Float64Array) return column;
  const spelled = numbersSpelledBy(column);
  if (spelled) return spelled;
  const floats = new Float64Array(column.length);
  for (let row = 0; row < floats.length; row++) {
    const value = column[row] ?? Number.NaN;
    if (!isNumeric(value))
      throw wrongType(
        `row ${row} of ${label} is ${show(value)}, not a number. Encode it first, or leave it out.`,
      );
    floats[row] = Number(value);
  }
  return floats;
}

/** The frame of columns that are made when they are asked for. */
export function columnsFrame(
  rowCount: number,
  columns: readonly (() => Column)[],
  names?: readonly string[],
): Frame {
  const given = once(() => columns.map((get) => get()));
  const numbers = once(() =>
    given().map((column, place) =>
      column instanceof Tensor ? column : toFloats(column, labelOf({ names }, place)),
    ),
  );
  const isRounded = (column: Column): boolean =>
    column instanceof Tensor ? !isWide(column) : column instanceof Float32Array;
  return {
    rowCount,
    width: columns.length,
    names,
    isMixed: true,
    column: (place) => columns[place](),
    matrix: once(() => sideBySide(numbers(), rowCount, 'float32')),
    blocks: once(() =>
      given().every(isRounded)
        ? undefined
        : numbers().map((column) => (column instanceof Tensor ? blockOf(expandDims(column, 1)) : column)),
    ),
    select: (places, picked) =>
      columnsFrame(
        rowCount,
        places.map((place) => columns[place]),
        picked,
      ),
  };
}
