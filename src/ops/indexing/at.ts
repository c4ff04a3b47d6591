/** NumPy's `x[items]`. */
import { integer, integers } from '../../engine/basics/arguments.js';
import { invalid, outOfRange, show, wrongType } from '../../engine/basics/errors.js';
import { stridesOf } from '../../engine/basics/layout.js';
import { broadcastShapes, type Shape, sameShape } from '../../engine/basics/shape.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import {
  type AxisIndices,
  readSelection,
  type Selection,
  select,
  withIndexAxes,
} from '../../primitives/gather/selection.js';
import { toNode } from '../operands.js';
import { axisBound, inBounds, resolveIndex } from './indices.js';
import { type IndexItem, type Item, parseItems, resolveSlice } from './items.js';

function axesUsedBy(item: Item): number {
  if (item.kind === 'mask' || item.kind === 'deviceMask') return item.shape.length;
  return item.kind === 'newAxis' || item.kind === 'ellipsis' ? 0 : 1;
}

const axesUsedByAll = (items: readonly Item[]): number =>
  items.reduce((count, item) => count + axesUsedBy(item), 0);

/** The first axis that the item at `position` indexes, in a source of `rank` axes. */
export function axisOfItem(items: readonly Item[], position: number, rank: number): number {
  const before = items.slice(0, position);
  return before.some(({ kind }) => kind === 'ellipsis')
    ? rank - axesUsedByAll(items.slice(position))
    : axesUsedByAll(before);
}

/** Refuses a mask of shape `mask` that does not match the axes of `source` from `axis` on. */
export function checkMask(mask: Shape, source: Shape, axis: number): void {
  const covered = source.slice(axis, axis + mask.length);
  if (sameShape(mask, covered)) return;
  throw invalid(
    `a mask of shape ${show(mask)} does not match ${show(covered)}, at axis ${axis} of shape ${show(source)}.`,
  );
}

/** What `items` select from a tensor of shape `source`. */
export function selectItems(source: Shape, items: readonly Item[]): Selection {
  const used = axesUsedByAll(items);
  if (used > source.length) {
    throw outOfRange(
      `too many indices: shape ${show(source)} has ${source.length} axes, but ${used} were indexed.`,
    );
  }
  const sourceStrides = stridesOf(source);
  const layout = { shape: [] as number[], strides: [] as number[], offset: 0 };
  const picks: AxisIndices[] = [];
  const pickShapes: Shape[] = [];
  // Beside an array an integer is an advanced index too. Each is noted as [its item, the result's axes before it].
  const advanced: [number, number][] = [];
  let axis = 0;
  const keep = (start: number, count: number, step: number): void => {
    layout.shape.push(count);
    layout.strides.push(sourceStrides[axis] * step);
    layout.offset += sourceStrides[axis++] * start;
  };
  const keepWhole = (count: number): void => {
    for (let i = 0; i < count; i++) keep(0, source[axis], 1);
  };
  items.forEach((item, position) => {
    if (item.kind === 'integer' || item.kind === 'array' || item.kind === 'mask')
      advanced.push([position, layout.shape.length]);
    if (item.kind === 'slice') {
      keep(...resolveSlice(item.slice, source[axis]));
    } else if (item.kind === 'ellipsis') {
      keepWhole(source.length - used);
    } else if (item.kind === 'newAxis') {
      layout.shape.push(1);
      layout.strides.push(0);
    } else if (item.kind === 'integer') {
      layout.offset += resolveIndex(item.index, axisBound(source, axis, true)) * sourceStrides[axis++];
    } else if (item.kind === 'array') {
      picks.push({ axis, indices: inBounds(item.indices, axisBound(source, axis++, true)) });
      pickShapes.push(item.indices.shape);
    } else if (item.kind === 'mask') {
      const span = item.shape.length;
      checkMask(item.shape, source, axis);
      if (span > 0) picks.push({ axis, span, indices: item.positions });
      pickShapes.push(item.positions.shape);
      axis += span;
    } else {
      throw wrongType(
        `a bool tensor of shape ${show(item.shape)} picks a number of elements that only the device knows. Use await x.atAsync(mask).`,
      );
    }
  });
  keepWhole(source.length - axis);
  if (pickShapes.length === 0) return select(source, layout);

  // Advanced indices side by side put their axes in their own place. Apart, they put them first.
  const block = broadcastShapes(pickShapes, 'index arrays of shapes');
  const together = advanced[advanced.length - 1][0] - advanced[0][0] === advanced.length - 1;
  const place = together ? advanced[0][1] : 0;
  return select(source, withIndexAxes(layout, place, place, block), picks, place + block.length);
}

/** The elements of `x` that `items` select. */
export function readItems(x: TensorLike, items: readonly Item[]): Tensor {
  const source = toNode(x);
  return new Tensor(readSelection(source, selectItems(source.shape, items)));
}

/**
 * NumPy's `x[items]`. Integers, slices, new axes and an ellipsis give a view; with index arrays it is one fused
 * gather. Negative indices count from the end.
 */
export const at = op('at', (x: TensorLike, ...items: IndexItem[]): Tensor => readItems(x, parseItems(items)));

/** TensorFlow's strided slice, in which bit `i` of each mask applies to entry `i`. `at` says the same more plainly. */
export const stridedSlice = op(
  'stridedSlice',
  (
    x: TensorLike,
    begin: readonly number[],
    end: readonly number[],
    strides?: readonly number[] | null,
    beginMask: number = 0,
    endMask: number = 0,
    ellipsisMask: number = 0,
    newAxisMask: number = 0,
    shrinkAxisMask: number = 0,
  ): Tensor => {
    const [starts, stops] = [integers('begin', begin), integers('end', end)];
    const steps = strides == null ? starts.map(() => 1) : integers('strides', strides);
    if (stops.length !== starts.length || steps.length !== starts.length) {
      throw invalid(
        `begin, end and strides must be equally long, got ${show(starts)}, ${show(stops)} and ${show(steps)}.`,
      );
    }
    const items = starts.map((start, i): IndexItem => {
      const set = (mask: number): boolean => (integer('a mask', mask, 0) & (1 << i)) !== 0;
      if (set(ellipsisMask)) return '...';
      if (set(newAxisMask)) return null;
      if (set(shrinkAxisMask)) return start;
      return { start: set(beginMask) ? null : start, stop: set(endMask) ? null : stops[i], step: steps[i] };
    });
    return readItems(x, parseItems(items));
  },
);
