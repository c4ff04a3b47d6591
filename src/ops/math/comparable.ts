/** Brings two operands to one dtype for comparing. An integer is never rounded, whatever stands beside it. */

import {
  type DType,
  dtypes,
  isExtended,
  isFloat,
  isIntegral,
  isSigned,
  widen,
} from '../../engine/basics/dtype.js';
import { type FlatValues, firstMisfit, wholeNumbers } from '../../engine/basics/host-values.js';
import { Node } from '../../engine/graph/node.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { cast, constant, map } from '../../primitives/index.js';
import { workingDType } from '../float-op.js';
import { hostNode, meet, type Operand, outgrowsFloat, toOperand } from '../operands.js';

/** Which whole number stands for a fraction. */
type Rounding = 'floor' | 'ceil' | 'round';

/** An operand as `value + rest`. */
export interface Comparable {
  /** The operand in the common dtype: rounded and limited to its range, with NaN as its highest value. */
  readonly value: Tensor;
  /** What that left out, in float32: 0 only where `value` is exact, and NaN for NaN. Absent if nothing can be. */
  readonly rest?: Tensor;
}

/** A GPU may take anything smaller for zero. */
const SMALLEST_NORMAL = 2 ** -126;

const exact = (node: Node): Comparable => ({ value: new Tensor(node) });
const inexact = (value: Node, rest: Node): Comparable => ({
  value: new Tensor(value),
  rest: new Tensor(rest),
});

function roundOnHost({ shape, values }: FlatValues, dtype: DType, rounding: Rounding): Comparable {
  const { lowest, highest } = dtypes[dtype];
  const [wholes, rests] = [new Float64Array(values.length), new Float32Array(values.length)];
  for (let i = 0; i < values.length; i++) {
    wholes[i] = values[i] < highest ? Math.max(Math[rounding](values[i]), lowest) : highest;
    // The highest int64 is one below the number that stands for it.
    const rest = values[i] - wholes[i] + (wholes[i] === 2 ** 63 ? 1 : 0);
    rests[i] = Math.sign(rest) * Math.max(Math.abs(rest), SMALLEST_NORMAL);
  }
  return inexact(
    hostNode(wholeNumbers(wholes, shape, dtype)),
    hostNode({ shape, values: rests, dtype: 'float32' }),
  );
}

function roundFloats(x: Node, dtype: DType, rounding: Rounding): Comparable {
  const { highest } = dtypes[dtype];
  const whole = map('where', map('isNaN', x), constant(highest, dtype), cast(map(rounding, x), dtype));
  // Of all the whole numbers that a float can give, only the highest does not convert back exactly.
  const isAbove = map('lessEqual', constant(highest + 1, x.dtype), x);
  const rest = map('add', map('sub', x, cast(whole, x.dtype)), cast(isAbove, x.dtype));
  if (x.dtype === 'float32') return inexact(whole, rest);
  const size = map('maximum', cast(map('abs', rest), 'float32'), constant(SMALLEST_NORMAL, 'float32'));
  return inexact(whole, map('mul', cast(map('sign', rest), 'float32'), size));
}

function limitIntegers(x: Node, dtype: DType): Comparable {
  const { lowest, highest } = dtypes[dtype];
  const limited = isSigned(dtype)
    ? map('minimum', x, constant(highest, x.dtype))
    : map('maximum', x, constant(lowest, x.dtype));
  return inexact(cast(limited, dtype), cast(map('sub', x, limited), 'float32'));
}

const holdsIntegers = (x: Operand): boolean =>
  x.dtype !== undefined && isIntegral(x.dtype) && (x instanceof Node || firstMisfit(x, x.dtype) < 0);

/** Integers set the dtype, and a tensor before host values, which can adapt with no work on the device. */
const claim = (x: Operand): number => (holdsIntegers(x) ? (x instanceof Node ? 2 : 1) : 0);

function beside(integers: Node, other: Operand, rounding: Rounding): Comparable[] {
  const { dtype } = integers;
  if (other instanceof Node) {
    if (outgrowsFloat(dtype) && isFloat(other.dtype))
      return [exact(integers), roundFloats(cast(other, workingDType(other.dtype)), dtype, rounding)];
    const areWords = [dtype, other.dtype].every((each) => outgrowsFloat(each) && !isExtended(each));
    if (areWords && other.dtype !== dtype) return [exact(integers), limitIntegers(other, dtype)];
    return meet([integers, other]).map(exact);
  }
  if (other.values instanceof Float32Array) return beside(integers, hostNode(other), rounding);
  if (firstMisfit(other, dtype) < 0) return [exact(integers), exact(hostNode(other, dtype))];
  return [exact(cast(integers, widen(dtype))), roundOnHost(other, widen(dtype), rounding)];
}

/**
 * `a` and `b` in one dtype: that of the integers, if there are any, and else the one that `adjust` makes of their common
 * dtype. At most one has a rest, and it is rounded as its entry in `roundings` says.
 */
export function comparable(
  a: TensorLike,
  b: TensorLike,
  roundings: readonly [Rounding, Rounding] = ['round', 'round'],
  adjust?: (dtype: DType) => DType,
): Comparable[] {
  const operands = [toOperand(a), toOperand(b)];
  const claims = operands.map(claim);
  if (!claims.some(Boolean)) return meet(operands, adjust).map(exact);
  const lead = claims[1] > claims[0] ? 1 : 0;
  const integers = operands[lead];
  const pair = beside(
    integers instanceof Node ? integers : hostNode(integers),
    operands[1 - lead],
    roundings[1 - lead],
  );
  return lead ? pair.reverse() : pair;
}
