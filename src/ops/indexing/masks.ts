/** Selecting by masks on the device: a scan over blocks gives the chosen elements their places. Only the counts are read back. */

import { isFloat } from '../../engine/basics/dtype.js';
import { invalid, show, wrongType } from '../../engine/basics/errors.js';
import { resolveAxis } from '../../engine/basics/shape.js';
import { COMPACT_BLOCK } from '../../engine/basics/tuning.js';
import type { Node } from '../../engine/graph/node.js';
import { ancestry } from '../../engine/graph/node.js';
import { asyncOp, readCount, type Stages } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import * as graph from '../../primitives/index.js';
import { mapPrimitive } from '../../primitives/map/basic.js';
import { cast, clone, counting, zeros } from '../creation/creation.js';
import { cumsum } from '../math/cumulative.js';
import { sum } from '../math/reduction.js';
import { toTensor } from '../operands.js';
import { concat, stack } from '../shapes/joining.js';
import { flatten, reshape, stored, stretchOf } from '../shapes/views.js';
import { axisOfItem, checkMask, readItems } from './at.js';
import { unravel } from './coordinates.js';
import { takeAt } from './gather.js';
import { type IndexItem, type Item, parseItems } from './items.js';

/** A flattened mask, and how many of its entries are true: up to the end of each block, and in all. */
interface Tally {
  readonly chosen: Tensor;
  readonly ends: Tensor;
  readonly total: Tensor;
}

/** Whether floats have yet to be rounded on the way to `mask`. Two shaders need not round them alike. */
const rounds = (mask: Node): boolean =>
  [...ancestry(mask)].some((node) => node.is(mapPrimitive) && isFloat(node.dtype));

function tally(mask: Tensor): Tally {
  // Counting and compacting must agree on every entry.
  const chosen = flatten(rounds(mask.node) ? stored(mask) : mask);
  const whole = Math.floor(chosen.size / COMPACT_BLOCK);
  const blocks = reshape(stretchOf(chosen, 0, 0, whole * COMPACT_BLOCK), [whole, COMPACT_BLOCK]);
  const counts = [sum(blocks, 1)];
  if (blocks.size < chosen.size || whole === 0) counts.push(sum(stretchOf(chosen, 0, blocks.size), 0, true));
  const ends = cumsum(concat(counts));
  return { chosen, ends, total: stretchOf(ends, 0, ends.size - 1) };
}

const compact = (values: Tensor, { ends, chosen }: Tally, count: number): Tensor =>
  new Tensor(graph.compact(ends.node, chosen.node, values.node, count));

/** Those of `values` at which `mask`, of the same size, is true. The caller owns both. */
function* keepWhere(values: Tensor, mask: Tensor): Stages<Tensor> {
  const counted = tally(mask);
  return compact(values, counted, yield* readCount(counted.total));
}

/** The row-major positions of the true entries of `mask`, which the caller owns. */
export const findTrue = (mask: Tensor): Stages<Tensor> => keepWhere(counting(mask.size), mask);

function* unravelTrue(condition: TensorLike): Stages<Tensor> {
  const mask = cast(condition, 'bool');
  const positions = yield* findTrue(mask);
  return mask.rank ? stack(unravel(positions, mask.shape), 1) : zeros([positions.size, 0], 'int32');
}

/** The coordinates of the nonzero elements in row-major order, as int32 of shape `[count, rank]`. */
export const argwhere = asyncOp('argwhere', unravelTrue);
/** TensorFlow.js's name for `argwhere`. */
export const whereAsync = asyncOp('whereAsync', unravelTrue);

function* masked(x: TensorLike, mask: TensorLike, axis?: number | null): Stages<Tensor> {
  const source = clone(x);
  const { shape } = source;
  const given = toTensor(mask);
  // Plain zeros and ones say nothing else, but a tensor of numbers is more likely meant as indices.
  if (mask instanceof Tensor && given.dtype !== 'bool') {
    throw wrongType(
      `the mask must be bool, got ${given.dtype}. Compare it or use mask.cast('bool'); for indices, use gather.`,
    );
  }
  if (given.rank === 0)
    throw invalid(`the mask must have at least one axis of shape ${show(shape)}, got a scalar.`);
  const along = resolveAxis(axis ?? 0, shape);
  checkMask(given.shape, shape, along);
  const chosen = cast(given, 'bool');
  if (chosen.rank === shape.length) return yield* keepWhere(source, chosen);
  const rows = reshape(source, [...shape.slice(0, along), chosen.size, ...shape.slice(along + chosen.rank)]);
  return takeAt(rows, yield* findTrue(chosen), along);
}

/** The slices of `x` at which `mask` is true. The mask covers the axes from `axis` (0 by default) on, which become one. */
export const booleanMask = asyncOp('booleanMask', masked);
/** TensorFlow.js's name for `booleanMask`. */
export const booleanMaskAsync = asyncOp('booleanMaskAsync', masked);

/** Like `at`, but it also takes bool tensors. */
export const atAsync = asyncOp('atAsync', function* (x: TensorLike, ...items: IndexItem[]): Stages<Tensor> {
  const source = clone(x);
  const own = (item: IndexItem): IndexItem =>
    item instanceof Tensor ? clone(item) : ArrayBuffer.isView(item) ? item.slice() : item;
  const parsed = parseItems(items.map(own));
  const masks = parsed.flatMap((item, position) => {
    if (item.kind !== 'deviceMask') return [];
    checkMask(item.shape, source.shape, axisOfItem(parsed, position, source.rank));
    return [item.mask];
  });
  if (parsed.length === 1 && masks[0]?.rank > 0) return yield* masked(source, masks[0]);
  const tallies = masks.map(tally);
  const counts = yield tallies.map(({ total }) => total);
  const resolved = parsed.map((item): Item => {
    if (item.kind !== 'deviceMask') return item;
    const which = masks.indexOf(item.mask);
    return {
      kind: 'mask',
      shape: item.shape,
      positions: compact(counting(item.mask.size), tallies[which], counts[which][0]).node,
    };
  });
  return readItems(source, resolved);
});
