/**
 * The coordinates of a sparse tensor, and all that follows from them alone. Orders and row pointers are worked out once
 * and kept with the indices, which every tensor with the same pattern shares.
 */

import { invalid, show, wrongType } from '../../engine/basics/errors.js';
import { type Shape, sizeOf } from '../../engine/basics/shape.js';
import { MAX_SIZE } from '../../engine/graph/node.js';
import { derived, type Holding } from '../../engine/tensor/handle.js';
import { Tensor } from '../../engine/tensor/tensor.js';
import { clone, zeros } from '../../ops/creation/creation.js';
import { takeAt } from '../../ops/indexing/gather.js';
import { add, mul } from '../../ops/math/arithmetic.js';
import { splitsOf } from '../../ops/order/groups.js';
import { keysBelow, orderBy } from '../../ops/order/keys.js';
import { stack } from '../../ops/shapes/joining.js';
import { stored, unstack } from '../../ops/shapes/views.js';
import * as graph from '../../primitives/index.js';
import { SparseTensor } from './sparse-tensor.js';

/** What is known about some coordinates without looking at them. */
export interface Facts {
  /** The entries are in row-major order of this many leading axes. */
  readonly sortedAxes: number;
  /** No coordinates repeat. */
  readonly unique: boolean;
}

const patterns = new WeakMap<Holding, Facts & { readonly denseShape: Shape }>();

/** The facts about `indices` and the shape that they were checked against, if they are those of a sparse tensor. */
export const patternOf = (indices: Tensor): (Facts & { readonly denseShape: Shape }) | undefined =>
  patterns.get(indices.holding);

/** The facts about the coordinates of `s`. */
export const factsOf = (s: SparseTensor): Facts => patternOf(s.indices) as Facts;

/** A sparse tensor from in-bounds coordinates: a matrix that it takes over, or a column for each axis. */
export function assemble(
  coordinates: Tensor | readonly Tensor[],
  values: Tensor,
  denseShape: Shape,
  { sortedAxes, unique }: Facts,
): SparseTensor {
  const indices = coordinates instanceof Tensor ? coordinates : stack(coordinates, 1);
  const isTrivial = values.size < 2;
  patterns.set(indices.holding, {
    sortedAxes: isTrivial ? denseShape.length : sortedAxes,
    unique: unique || isTrivial,
    denseShape: [...denseShape],
  });
  return new SparseTensor(indices, clone(values), denseShape);
}

/** Another handle on `x`, and on what has been worked out from it. */
const sharing = (x: Tensor): Tensor => new Tensor(x.node, x.holding);

/** A new sparse tensor with the pattern of `s`. It is disposed apart from `s`. */
export function withValues(
  { indices, denseShape }: Pick<SparseTensor, 'indices' | 'denseShape'>,
  values: Tensor,
): SparseTensor {
  return new SparseTensor(sharing(indices), new Tensor(values.node), denseShape);
}

/** A user's sparse operand, as a tensor that the op owns. */
export function toSparse(s: unknown): SparseTensor {
  if (s instanceof SparseTensor) return new SparseTensor(sharing(s.indices), sharing(s.values), s.denseShape);
  const hint = s instanceof Tensor ? ' To convert a dense one, use await sparse.fromDense(x).' : '';
  throw wrongType(
    s instanceof Promise
      ? 'got a promise where a sparse tensor belongs. Did you forget to await it?'
      : `expected a sparse tensor, got ${show(s)}.${hint}`,
  );
}

/** A user's sparse operand, for an op in which values at repeated coordinates would not add up. */
export function toUniqueSparse(s: unknown): SparseTensor {
  const own = toSparse(s);
  if (factsOf(own).unique) return own;
  throw invalid(
    `the ${own.nnz} coordinates must be unique, but they repeat or are only on the device. Call await sparse.coalesce(s) first.`,
  );
}

/** The coordinates along each axis. */
export const columnsOf = (s: SparseTensor): Tensor[] => unstack(s.indices, 1);

/** The row-major position of each entry in `shape`, whose size fits int32. */
export const flatPositions = (columns: readonly Tensor[], shape: Shape, count: number): Tensor =>
  columns.length
    ? columns.reduce((flat, column, axis) => add(mul(flat, shape[axis]), column))
    : zeros([count], 'int32');

/** The result of `derive`, worked out once for the pattern of `s`. */
export const kept = (s: SparseTensor, key: string, derive: () => Tensor): Tensor =>
  new Tensor(derived(s.indices, key, () => derive().node));

/** The entries of `s` in the stable order of some of their coordinates. */
export class Ordering {
  /** The position of each among the stored entries, unless they are in this order already. */
  readonly order: Tensor | undefined;

  constructor(
    private readonly s: SparseTensor,
    private readonly axes: readonly number[],
  ) {
    const isInOrder = axes.length <= factsOf(s).sortedAxes && axes.every((axis, i) => axis === i);
    this.order = isInOrder ? undefined : kept(s, `order ${axes}`, () => this.sort());
  }

  /** Something that has a row for each entry, in this order. */
  arrange(perEntry: Tensor): Tensor {
    return this.order ? takeAt(perEntry, this.order) : perEntry;
  }

  /** The values in this order, kept with them: fetching each from afar would be the slowest part of every product. */
  values(): Tensor {
    const { values } = this.s;
    // Values that have yet to be computed are better fused.
    if (!this.order || !graph.underlying(values.node).storage) return this.arrange(values);
    return new Tensor(derived(values, `by ${this.axes}`, () => graph.buffered(this.arrange(values).node)));
  }

  /** The coordinates along one axis, in this order. */
  column(axis: number): Tensor {
    const given = columnsOf(this.s)[axis];
    return this.order
      ? kept(this.s, `column ${axis} by ${this.axes}`, () => stored(this.arrange(given)))
      : given;
  }

  /** Where the entries of each position along the axes start, in row-major order, and last where they end. */
  splits(): Tensor {
    const { s, axes } = this;
    const shape = axes.map((axis) => s.denseShape[axis]);
    return kept(s, `splits ${axes}`, () =>
      splitsOf(
        flatPositions(
          axes.map((axis) => this.column(axis)),
          shape,
          s.nnz,
        ),
        sizeOf(shape),
      ),
    );
  }

  /** Neighbouring axes share a key as long as it fits, which saves sorts. */
  private sort(): Tensor {
    const { s } = this;
    const columns = columnsOf(s);
    const lengthsOf = (axes: readonly number[]): number[] => axes.map((axis) => s.denseShape[axis]);
    const groups: number[][] = [[]];
    for (const axis of this.axes) {
      const last = groups[groups.length - 1];
      if (sizeOf(lengthsOf([...last, axis])) <= MAX_SIZE) last.push(axis);
      else groups.push([axis]);
    }
    const keys = groups.map((axes) =>
      keysBelow(
        flatPositions(
          axes.map((axis) => columns[axis]),
          lengthsOf(axes),
          s.nnz,
        ),
        sizeOf(lengthsOf(axes)),
      ),
    );
    return orderBy(keys, 0);
  }
}
