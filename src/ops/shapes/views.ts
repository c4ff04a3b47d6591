/** Ops that rearrange a tensor without copying it. */

import { integer, integers } from '../../engine/basics/arguments.js';
import { invalid, outOfRange, show } from '../../engine/basics/errors.js';
import { flipAxis, type Layout, pickAxes, rowMajor, sliceAxis } from '../../engine/basics/layout.js';
import { inserted, replaced } from '../../engine/basics/lists.js';
import {
  type Axes,
  broadcastsTo,
  checkShape,
  otherAxes,
  resolveAxes,
  resolveAxis,
  type Shape,
  sizeOf,
  upTo,
} from '../../engine/basics/shape.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import * as graph from '../../primitives/index.js';
import { inCommonShape, toNode, toTensor } from '../operands.js';

/** A view of `x` whose layout `change` derives from the plain one. */
export function viewOf(x: TensorLike, change: (layout: Layout) => Layout): Tensor {
  const node = toNode(x);
  return new Tensor(graph.view(node, change(rowMajor(node.shape))));
}

/** `count` entries of one axis, from `start`, `step` apart. The caller has checked the bounds. */
export const stretchOf = (
  x: Tensor,
  axis: number,
  start: number,
  count = x.shape[axis] - start,
  step = 1,
): Tensor => viewOf(x, (layout) => sliceAxis(layout, axis, start, count, step));

/** `x` and a user's axis of it. With no axis, as in NumPy, it is `x` flattened. */
export function alongOrFlat(x: TensorLike, axis: number | null | undefined): [Tensor, number] {
  const source = toTensor(x);
  return axis == null ? [flatten(source), 0] : [source, resolveAxis(axis, source.shape)];
}

/** The same elements in another shape. One length may be -1, and is then worked out. */
export const reshape = op(
  'reshape',
  (x: TensorLike, shape: Shape): Tensor =>
    viewOf(x, ({ shape: from }) => {
      const target = integers('shape', shape, -1);
      const size = sizeOf(from);
      const known = sizeOf(target.filter((length) => length >= 0));
      const free = target.filter((length) => length < 0).length;
      if (free > 1) throw invalid(`only one length can be -1, got ${show(target)}.`);
      if (free ? size % known !== 0 : size !== known) {
        throw invalid(
          `shape ${show(from)} has ${size} elements, which do not ${free ? 'determine' : 'fit'} shape ${show(target)}.`,
        );
      }
      return rowMajor(target.map((length) => (length < 0 ? size / known : length)));
    }),
);

/** All the elements as a vector. */
export const flatten = op(
  'flatten',
  (x: TensorLike): Tensor => viewOf(x, ({ shape }) => rowMajor([sizeOf(shape)])),
);

/** Reorders the axes: axis `i` of the result is axis `perm[i]` of `x`. By default it reverses them. It can `conjugate` too. */
export const transpose = op(
  'transpose',
  (x: TensorLike, perm?: readonly number[] | null, conjugate: boolean = false): Tensor =>
    // Only `true` counts, so that a stray third argument is no error.
    viewOf(conjugate === true ? new Tensor(graph.conj(toNode(x))) : x, (layout) => {
      const { shape } = layout;
      if (perm == null) return pickAxes(layout, upTo(shape.length).reverse());
      if (integers('perm', perm).length !== shape.length) {
        throw invalid(
          `perm must list each of the ${shape.length} axes of shape ${show(shape)}, got ${show(perm)}.`,
        );
      }
      return pickAxes(layout, resolveAxes(perm, shape));
    }),
);

/** Exchanges two axes. */
export const swapAxes = op(
  'swapAxes',
  (x: TensorLike, axis1: number, axis2: number): Tensor =>
    viewOf(x, (layout) => {
      const [a, b] = [axis1, axis2].map((axis) => resolveAxis(axis, layout.shape));
      return pickAxes(
        layout,
        layout.shape.map((_, axis) => (axis === a ? b : axis === b ? a : axis)),
      );
    }),
);

/** Moves one axis, or several, to new positions. The others keep their order. */
export const moveAxis = op(
  'moveAxis',
  (x: TensorLike, from: number | readonly number[], to: number | readonly number[]): Tensor =>
    viewOf(x, (layout) => {
      const [sources, targets] = [from, to].map((axes) => resolveAxes(axes ?? [axes], layout.shape));
      if (sources.length !== targets.length)
        throw invalid(`from and to must list as many axes, got ${show(from)} and ${show(to)}.`);
      const rest = otherAxes(layout.shape, sources);
      return pickAxes(
        layout,
        layout.shape.map((_, axis) => sources[targets.indexOf(axis)] ?? rest.shift()),
      );
    }),
);

/** Adds an axis of length 1. */
export const expandDims = op(
  'expandDims',
  (x: TensorLike, axis: number = 0): Tensor =>
    viewOf(x, ({ shape }) => rowMajor(inserted(shape, resolveAxis(axis, shape, 1), 1))),
);

/** Removes axes of length 1: those named, or by default all of them. */
export const squeeze = op(
  'squeeze',
  (x: TensorLike, axis?: Axes): Tensor =>
    viewOf(x, (layout) => {
      const { shape } = layout;
      const all = axis == null || (Array.isArray(axis) && axis.length === 0);
      const axes = all ? upTo(shape.length).filter((i) => shape[i] === 1) : resolveAxes(axis, shape);
      const long = axes.find((i) => shape[i] !== 1);
      if (long !== undefined)
        throw invalid(`axis ${long} of shape ${show(shape)} has length ${shape[long]}, not 1.`);
      return pickAxes(layout, otherAxes(shape, axes));
    }),
);

/** `x` with axes of length 1 put in front until it has two. */
export const atLeast2d = op(
  'atLeast2d',
  (x: TensorLike): Tensor =>
    viewOf(x, ({ shape }) => rowMajor(shape.length < 2 ? [1, sizeOf(shape)] : shape)),
);

/** Repeats `x` to fill `shape`. */
export const broadcastTo = op('broadcastTo', (x: TensorLike, shape: Shape): Tensor => {
  const node = toNode(x);
  const target = checkShape(shape);
  if (!broadcastsTo(node.shape, target)) {
    throw invalid(
      `shape ${show(node.shape)} does not broadcast to ${show(target)}: counted from the end, each axis must match or be 1.`,
    );
  }
  return new Tensor(graph.broadcast(node, target));
});

/** Each of the tensors, repeated to fill the shape that they all broadcast to. */
export const broadcastArrays = op('broadcastArrays', (...tensors: TensorLike[]): Tensor[] =>
  inCommonShape(tensors.map(toNode)).map((node) => new Tensor(node)),
);

/** Reverses the order along the given axes, or by default all of them. */
export const reverse = op(
  'reverse',
  (x: TensorLike, axis?: Axes): Tensor =>
    viewOf(x, (layout) => resolveAxes(axis, layout.shape).reduce(flipAxis, layout)),
);

/** Repeats the whole of `x`, `reps[i]` times along axis `i`. */
export const tile = op('tile', (x: TensorLike, reps: readonly number[]): Tensor => {
  const source = toTensor(x);
  const counts = integers('reps', reps, 0);
  if (counts.length !== source.rank) {
    throw invalid(`reps must have a count for each axis of shape ${show(source.shape)}, got ${show(reps)}.`);
  }
  const repeated = viewOf(source, ({ shape, strides }) => ({
    shape: shape.flatMap((length, axis) => [counts[axis], length]),
    strides: strides.flatMap((stride) => [0, stride]),
    offset: 0,
  }));
  return reshape(
    repeated,
    source.shape.map((length, axis) => length * counts[axis]),
  );
});

/** The block of `size` that starts at `begin`. Axes left out, and a size of -1, run to the end. */
export const slice = op(
  'slice',
  (x: TensorLike, begin: number | readonly number[], size?: number | readonly number[] | null): Tensor =>
    viewOf(x, (whole) => {
      const { shape } = whole;
      const starts = integers('begin', typeof begin === 'number' ? [begin] : begin, 0);
      const sizes = integers('size', typeof size === 'number' ? [size] : (size ?? []), -1);
      const asked = (): string => `begin ${show(starts)} and size ${show(sizes)}`;
      if (Math.max(starts.length, sizes.length) > shape.length)
        throw invalid(`${asked()} name more axes than shape ${show(shape)} has.`);
      return shape.reduce((layout, length, axis) => {
        const start = starts[axis] ?? 0;
        const count = (sizes[axis] ?? -1) < 0 ? length - start : sizes[axis];
        if (count < 0 || start + count > length)
          throw outOfRange(`${asked()} run past the end of axis ${axis} of shape ${show(shape)}.`);
        return sliceAxis(layout, axis, start, count);
      }, whole);
    }),
);

/** Cuts `x` along `axis` into a number of equal parts, or parts of the given sizes, of which one may be -1. */
export const split = op(
  'split',
  (x: TensorLike, numOrSizeSplits: number | readonly number[], axis: number = 0): Tensor[] => {
    const source = toTensor(x);
    const along = resolveAxis(axis, source.shape);
    const length = source.shape[along];
    const whole = (): string => `axis ${axis} of shape ${show(source.shape)}, which has length ${length}`;
    let sizes: number[];
    if (typeof numOrSizeSplits === 'number') {
      const count = integer('the number of parts', numOrSizeSplits, 1);
      if (length % count !== 0)
        throw invalid(`${count} equal parts do not make up ${whole()}. Pass a list of sizes.`);
      sizes = new Array(count).fill(length / count);
    } else {
      sizes = integers('the sizes', numOrSizeSplits, -1);
      const rest = length - sizes.reduce((sum, size) => sum + Math.max(size, 0), 0);
      if (sizes.includes(-1)) sizes = replaced(sizes, sizes.indexOf(-1), rest);
      else if (rest !== 0) sizes = [-1];
      if (sizes.some((size) => size < 0))
        throw invalid(`the sizes ${show(numOrSizeSplits)} do not make up ${whole()}.`);
    }
    let end = 0;
    return sizes.map((size) => {
      end += size;
      return stretchOf(source, along, end - size, size);
    });
  },
);

/** The slices of `x` along `axis`, each without that axis. */
export const unstack = op('unstack', (x: TensorLike, axis: number = 0): Tensor[] => {
  const source = toTensor(x);
  const along = resolveAxis(axis, source.shape);
  const rest = otherAxes(source.shape, [along]);
  return upTo(source.shape[along]).map((i) =>
    viewOf(source, (layout) => pickAxes(sliceAxis(layout, along, i, 1), rest)),
  );
});

/** The same values in a buffer, so that what reads each many times over has plain loads. */
export const stored = (x: Tensor): Tensor => new Tensor(graph.buffered(x.node));
