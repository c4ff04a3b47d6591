/** Sorts and searches work on unsigned keys that are in the order of the values. */

import { isComplex, isFloat, isSigned } from '../../engine/basics/dtype.js';
import { wrongType } from '../../engine/basics/errors.js';
import type { Node } from '../../engine/graph/node.js';
import { Tensor } from '../../engine/tensor/tensor.js';
import * as graph from '../../primitives/index.js';
import { cast, positionsAlong } from '../creation/creation.js';
import { takeInLanes } from '../indexing/take.js';
import { bitwiseXor } from '../math/logic.js';

/** uint32 values below `2 ** bits`, or for 64 bits any int64. Fewer bits take fewer passes to sort. */
export interface Keys {
  readonly keys: Tensor;
  readonly bits: number;
}

/** The keys of any values. In both directions -0 ties with 0, and NaN comes last. */
export function keysOf(x: Tensor, descending = false): Keys {
  if (isComplex(x.dtype)) throw wrongType('complex64 values have no order. Use their abs, real or imag.');
  if (x.dtype === 'float16') return keysOf(cast(x, 'float32'), descending);
  if (x.dtype === 'int64') return { keys: descending ? bitwiseXor(x, -1) : x, bits: 64 };
  if (x.dtype === 'float64')
    return {
      keys: new Tensor(graph.map('longKey', descending ? graph.map('neg', x.node) : x.node)),
      bits: 64,
    };
  if (isFloat(x.dtype)) {
    // Negated by its sign bit, as arithmetic may flush a tiny value to zero.
    const flipped = (): Node =>
      graph.map('bitwiseXor', graph.toBits(x.node), graph.constant(2 ** 31, 'uint32'));
    const signed = descending ? graph.fromBits(flipped(), 'float32') : x.node;
    return { keys: new Tensor(graph.map('orderKey', signed)), bits: 32 };
  }
  const bits = x.dtype === 'bool' ? 1 : x.dtype === 'uint8' ? 8 : 32;
  const flip = ((isSigned(x.dtype) ? 2 ** 31 : 0) ^ (descending ? 2 ** bits - 1 : 0)) >>> 0;
  return { keys: flip ? bitwiseXor(cast(x, 'uint32'), flip) : cast(x, 'uint32'), bits };
}

/** The keys of integers from 0 to below `bound`. */
export const keysBelow = (x: Tensor, bound: number): Keys => ({
  keys: cast(x, 'uint32'),
  bits: 32 - Math.clz32(Math.max(bound - 1, 0)),
});

/** `values` in the stable order of their keys along `axis`. By default they are the positions. */
export const sortBy = (
  { keys, bits }: Keys,
  axis: number,
  values = positionsAlong(keys.shape, axis),
): Tensor => new Tensor(graph.sort(keys.node, values.node, axis, bits));

/** The positions along `axis` in the order of the first keys, with ties in that of the next, and so on. */
export function orderBy(list: readonly Keys[], axis: number): Tensor {
  const [least, ...rest] = [...list].reverse();
  return rest.reduce(
    (order, { keys, bits }) => sortBy({ keys: takeInLanes(keys, order, axis), bits }, axis, order),
    sortBy(least, axis),
  );
}

/** For each needle, how many of the `sorted` keys of its row are below it, or with `right` not above it. */
export function countBelow(sorted: Tensor, needles: Tensor, right = false): Tensor {
  const [rows, wanted] = [sorted, needles].map(({ node }) =>
    node.dtype === 'int64' ? node : graph.toBits(node),
  );
  return new Tensor(graph.search(rows, wanted, right));
}
