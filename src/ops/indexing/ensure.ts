/** Rules about values that only the device has. A broken one rejects the read of any result that depends on it. */

import type { DType } from '../../engine/basics/dtype.js';
import { isComplex, isFloat, isSigned } from '../../engine/basics/dtype.js';
import { floatOfBits } from '../../engine/basics/words.js';
import type { Node } from '../../engine/graph/node.js';
import { currentOp } from '../../engine/tensor/op.js';
import { Tensor } from '../../engine/tensor/tensor.js';
import * as graph from '../../primitives/index.js';
import { add } from '../math/arithmetic.js';
import { where } from '../math/logic.js';
import { argMax } from '../math/reduction.js';
import { broadcastTo, flatten } from '../shapes/views.js';
import { takeAt } from './gather.js';
import { narrowIndices } from './indices.js';

/** A witness in one word. Of a complex number it is the part that is not finite, or else the imaginary one. */
function narrowed({ node }: Tensor): Node {
  if (!isComplex(node.dtype)) return isFloat(node.dtype) ? graph.cast(node, 'float32') : narrowIndices(node);
  const [re, im] = [graph.map('real', node), graph.map('imag', node)];
  return graph.map('where', graph.map('isFinite', re), im, re);
}

const valueOf = (bits: number, dtype: DType): number =>
  isFloat(dtype) ? floatOfBits(bits) : isSigned(dtype) ? bits | 0 : bits;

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
  const told = witnesses.map((witness) => narrowed(atFirst(witness)));
  const dtypes = told.map(({ dtype }) => dtype);
  const errorFor = (bits: number, values: readonly number[]): Error =>
    new RangeError(`${name}: ${explain(bits - 1, ...values.map((value, i) => valueOf(value, dtypes[i])))}`);
  const verdict = graph.checked(
    where(atFirst(broken), add(first, 1), 0).node,
    { bound: 1, fromEnd: false, errorFor },
    told.map(graph.toBits),
  );
  // Both branches are `x`: the point is that the result is computed from the verdict, and so shares its error.
  return where(new Tensor(graph.buffered(verdict)), x, x);
}
