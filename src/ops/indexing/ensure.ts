/** Rules about values that only the device has. A broken one rejects the read of any result that depends on it. */

import type { DType } from '../../engine/basics/dtype.js';
import { dtypes, isComplex, isExtended, isFloat, isSigned } from '../../engine/basics/dtype.js';
import { decode, floatOfBits } from '../../engine/basics/words.js';
import type { Node } from '../../engine/graph/node.js';
import { currentOp } from '../../engine/tensor/op.js';
import { Tensor } from '../../engine/tensor/tensor.js';
import * as graph from '../../primitives/index.js';
import { add } from '../math/arithmetic.js';
import { where } from '../math/logic.js';
import { argMax } from '../math/reduction.js';
import { broadcastTo, flatten } from '../shapes/views.js';
import { takeAt } from './gather.js';

/** A witness as real numbers of a dtype that is no float16. Of a complex one it is the part that is not finite, or else the imaginary one. */
function asReal({ node }: Tensor): Node {
  if (!isComplex(node.dtype)) return node.dtype === 'float16' ? graph.cast(node, 'float32') : node;
  const [re, im] = [graph.map('real', node), graph.map('imag', node)];
  return graph.map('where', graph.map('isFinite', re), im, re);
}

const wordsOf = (node: Node): Node[] =>
  isExtended(node.dtype) ? [graph.map('lowWord', node), graph.map('highWord', node)] : [graph.toBits(node)];

/** Takes the next value of `dtype` from `words`. */
function takeValue(words: number[], dtype: DType): number {
  const own = words.splice(0, dtypes[dtype].lanes);
  if (isExtended(dtype)) return Number(decode(Uint32Array.from(own), dtype)[0]);
  return isFloat(dtype) ? floatOfBits(own[0]) : isSigned(dtype) ? own[0] | 0 : own[0];
}

/**
 * `x`, unless some element of the bool tensor `broken` is true. `explain` then gets the row-major position of the
 * first, and the value there of each of `witnesses`, which broadcast to `broken`.
 */
export function ensure(
  x: Tensor,
  broken: Tensor,
  witnesses: readonly Tensor[],
  explain: (position: number, ...values: number[]) => string,
): Tensor {
  if (broken.size === 0) return x;
  const first = argMax(flatten(broken));
  const atFirst = (values: Tensor): Tensor => takeAt(flatten(broadcastTo(values, broken.shape)), first);
  const name = currentOp();
  const reported = witnesses.map((witness) => asReal(atFirst(witness)));
  const types = reported.map(({ dtype }) => dtype);
  const errorFor = (bits: number, [...words]: readonly number[]): Error =>
    new RangeError(`${name}: ${explain(bits - 1, ...types.map((dtype) => takeValue(words, dtype)))}`);
  const verdict = graph.checked(
    where(atFirst(broken), add(first, 1), 0).node,
    { bound: 1, fromEnd: false, errorFor },
    reported.flatMap(wordsOf),
  );
  // Both branches are `x`: the point is that the result is computed from the verdict, and so shares its error.
  return where(new Tensor(graph.buffered(verdict)), x, x);
}
