/** NumPy's `x[items] = value`, as a new tensor. */

import { oneOf, options } from '../../engine/basics/arguments.js';
import { widen } from '../../engine/basics/dtype.js';
import { invalid, show, wrongType } from '../../engine/basics/errors.js';
import { replaced } from '../../engine/basics/lists.js';
import { broadcastsTo, type Shape, sizeOf } from '../../engine/basics/shape.js';
import type { Node } from '../../engine/graph/node.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import type { Combiner } from '../../primitives/folds.js';
import { joinOps } from '../../primitives/folds.js';
import { positionsOf, readSelection, type Selection } from '../../primitives/gather/selection.js';
import * as graph from '../../primitives/index.js';
import { toNode, toNodeOf } from '../operands.js';
import { axisOfItem, checkMask, selectItems } from './at.js';
import { type IndexItem, type Item, parseItems } from './items.js';

/** The options of `with` and `set`. */
export interface WriteOptions {
  /** Joins each value with the one in place, repeats included. Without it the last of repeated indices wins. */
  op?: Combiner;
}

/** The elements of a tensor that a write goes through, when they are not simply its own. */
interface Window {
  /** For each element, its row-major position in the tensor. */
  readonly positions: Node;
  /** Whether two elements may have one position. */
  readonly overlaps: boolean;
}

/** `value` in the shape of the elements that it is written to. As in NumPy, leading axes of length 1 may be spare. */
export function fitted(value: Node, target: Shape): Node {
  const spare = Math.max(value.shape.length - target.length, 0);
  const shape = sizeOf(value.shape.slice(0, spare)) === 1 ? value.shape.slice(spare) : value.shape;
  if (broadcastsTo(shape, target)) return graph.broadcast(graph.reshape(value, shape), target);
  throw invalid(
    `a value of shape ${show(value.shape)} does not broadcast to the shape ${show(target)} that the indices select.`,
  );
}

/** Whole slices in the place of a mask on the device, and the mask in the shape of what they then select. */
function selectAroundMask(
  shape: Shape,
  items: readonly Item[],
  place: number,
  value: Node,
): [Selection, Node] {
  const { mask } = items[place] as Item & { kind: 'deviceMask' };
  const others = replaced(items, place);
  if (others.some(({ kind }) => kind === 'array' || kind === 'mask' || kind === 'deviceMask')) {
    throw wrongType(
      'a bool tensor cannot be written through beside other index arrays. Turn it into indices with await argwhere(mask).',
    );
  }
  const selection = selectItems(
    shape,
    replaced(items, place, ...mask.shape.map((): Item => ({ kind: 'slice', slice: {} }))),
  );
  const axis = axisOfItem(items, place, shape.length);
  checkMask(mask.shape, shape, axis);
  const after = shape.slice(axis + mask.rank);
  const isPlain = others.every(({ kind }) => kind === 'slice' || kind === 'ellipsis');
  if (value.size !== 1 && !(isPlain && value.shape.length <= after.length)) {
    throw invalid(
      `only the device knows how many elements a bool tensor picks, so they all get one value, but it has shape ` +
        `${show(value.shape)}. Use where(mask, value, x), or the indices from await argwhere(mask).`,
    );
  }
  const broadcast = graph.broadcast(graph.reshape(mask.node, [...mask.shape, ...after.map(() => 1)]), shape);
  return [selection, readSelection(broadcast, selection)];
}

/** `base` after the write. With a `window`, the items index that. */
export function written(
  base: Node,
  given: IndexItem | readonly IndexItem[],
  value: TensorLike,
  settings?: WriteOptions,
  window?: Window,
): Node {
  const { op: chosen } = options(settings, ['op']);
  const combiner = chosen === undefined ? undefined : oneOf('op', chosen, ['add', 'mul', 'min', 'max']);
  const items = parseItems(Array.isArray(given) ? given : [given as IndexItem]);
  const { shape } = window?.positions ?? base;
  const source = toNodeOf(value, base.dtype);
  const place = items.findIndex(({ kind }) => kind === 'deviceMask');
  const [selection, mask] =
    place < 0 ? [selectItems(shape, items)] : selectAroundMask(shape, items, place, source);
  const updates = fitted(source, selection.layout.shape);
  // A mask over everything is elementwise, and fuses.
  if (mask && !window && items.length === 1) {
    const wide = (node: Node): Node => graph.cast(node, widen(base.dtype));
    const joined = combiner
      ? graph.cast(graph.map(joinOps[combiner], wide(base), wide(updates)), base.dtype)
      : updates;
    return graph.map('where', mask, joined, base);
  }
  const all = window ? readSelection(window.positions, selection) : positionsOf(selection);
  const positions = mask ? graph.map('where', mask, all, graph.constant(-1, 'int32')) : all;
  const mayRepeat = selection.lookups.length > 0 || window?.overlaps;
  return graph.scatter(combiner ?? (mayRepeat ? 'set' : 'setDistinct'), base, positions, updates);
}

/**
 * The tensor that NumPy's `x[items] = value` would leave. `items` is the list of what goes between the brackets, and
 * `value` takes the dtype of `x`.
 */
export const withItems = op(
  'with',
  (
    x: TensorLike,
    items: IndexItem | readonly IndexItem[],
    value: TensorLike,
    settings?: WriteOptions,
  ): Tensor => new Tensor(written(toNode(x), items, value, settings)),
);
