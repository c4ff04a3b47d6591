/** The positions of the few lowest keys of each row, in order. Of equal keys the first comes first. */

import { rowMajor, sliceAxis } from '../../engine/basics/layout.js';
import { SHORTEST_NARROWED_ROW, SHORTEST_TOPK_BLOCK } from '../../engine/basics/tuning.js';
import type { Node } from '../../engine/graph/node.js';
import { composite } from '../composite.js';
import { constant, makeNode } from '../constant/index.js';
import { gather } from '../gather/index.js';
import { coordinates } from '../iota/index.js';
import { cast } from '../map/basic.js';
import { map } from '../map/index.js';
import { reduce } from '../reduce/index.js';
import { candidatesFor } from '../sort/candidates.js';
import { selectFirst, sort } from '../sort/index.js';
import { broadcast, reshape, view } from '../view/index.js';

const firstOf = (rows: Node, count: number): Node => view(rows, sliceAxis(rowMajor(rows.shape), 1, 0, count));
const columnsOf = ({ shape }: Node): Node => coordinates(shape, 1);
const int = (value: number): Node => constant(value, 'int32');

/**
 * The lowest `k` lie in the `k` blocks whose own lowest keys are lowest, or after the last whole block. So one pass over a row, which
 * many threads can share, leaves two problems of about √(length × k) keys.
 */
function narrowedDown(keys: Node, bits: number, k: number, width: number): Node {
  const [rows, length] = keys.shape;
  const whole = Math.floor(length / width);
  const lows = reshape(reduce('min', reshape(firstOf(keys, whole * width), [rows, whole, width]), [2]), [
    rows,
    whole,
  ]);
  const best = firstOf(sort(lows, columnsOf(lows), 1, bits, k), k + 1);
  const chosen = map('where', map('less', columnsOf(best), int(k)), best, int(whole));
  // In their own order, so that ties still go to the lower position.
  const blocks = sort(cast(chosen, 'uint32'), chosen, 1, 32 - Math.clz32(whole), k + 1);
  const inBlocks = [rows, k + 1, width];
  const starts = broadcast(reshape(map('mul', blocks, int(width)), [rows, k + 1, 1]), inBlocks);
  const candidates = reshape(map('add', starts, coordinates(inBlocks, 2)), [rows, (k + 1) * width]);
  const found = gather(keys, { shape: candidates.shape, strides: [length, 0], offset: 0 }, [
    { indices: map('minimum', candidates, int(length - 1)), stride: 1, bound: length },
  ]);
  const isInside = map('less', candidates, int(length));
  return sort(map('where', isInside, found, constant(2 ** bits - 1, 'uint32')), candidates, 1, bits, k);
}

const lowestPrimitive = composite<number>({
  name: 'lowest',
  key: String,
  cost: ({ inputs, size }) => inputs[0].size / size,
  compose({ params: bits, shape, size }, [given], { isSerial }) {
    const k = shape[shape.length - 1];
    const keys = reshape(given, [size / k, (given.size * k) / size]);
    const [, length] = keys.shape;
    const isNarrow = bits <= 32;
    if (isSerial && isNarrow && length >= 2 * candidatesFor(k))
      return reshape(selectFirst(keys, columnsOf(keys), bits, k), shape);
    const width = 4 * Math.floor(Math.sqrt(length / k) / 4);
    const isDirect = !isNarrow || width < SHORTEST_TOPK_BLOCK || length < SHORTEST_NARROWED_ROW;
    const ordered = isDirect ? sort(keys, columnsOf(keys), 1, bits, k) : narrowedDown(keys, bits, k, width);
    return reshape(firstOf(ordered, k), shape);
  },
  accumulates: false,
  gradient: () => undefined,
});

/** The positions of the `k` lowest of `keys` along the last axis. The keys are as for `sort`. */
export const lowest = (keys: Node, bits: number, k: number): Node =>
  makeNode(lowestPrimitive, bits, [...keys.shape.slice(0, -1), k], 'int32', [keys]);
