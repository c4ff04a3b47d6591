/**
 * The inner loops of the CPU backend. Every register is a Float64Array, which holds any word or float64 exactly and
 * lets the JavaScript engine specialise each loop once.
 */

import type { DType } from '../../basics/dtype.js';
import { isIntegral } from '../../basics/dtype.js';
import { implementationOf, type ScalarOpName } from '../../graph/scalar-ops.js';

/** Applies a scalar op to the first `count` values of its operands. */
type Loop = (
  out: Float64Array,
  a: Float64Array,
  b: Float64Array,
  c: Float64Array,
  count: number,
  d: Float64Array,
) => void;

// A call for each element costs several times the arithmetic, so the commonest float ops have loops of their own.
const floatLoops: Partial<Record<ScalarOpName, Loop>> = {
  add(out, a, b, _, count) {
    for (let i = 0; i < count; i++) out[i] = Math.fround(a[i] + b[i]);
  },
  sub(out, a, b, _, count) {
    for (let i = 0; i < count; i++) out[i] = Math.fround(a[i] - b[i]);
  },
  mul(out, a, b, _, count) {
    for (let i = 0; i < count; i++) out[i] = Math.fround(a[i] * b[i]);
  },
  div(out, a, b, _, count) {
    for (let i = 0; i < count; i++) out[i] = Math.fround(a[i] / b[i]);
  },
  maximum(out, a, b, _, count) {
    for (let i = 0; i < count; i++) out[i] = Math.max(a[i], b[i]);
  },
  minimum(out, a, b, _, count) {
    for (let i = 0; i < count; i++) out[i] = Math.min(a[i], b[i]);
  },
  less(out, a, b, _, count) {
    for (let i = 0; i < count; i++) out[i] = +(a[i] < b[i]);
  },
  lessEqual(out, a, b, _, count) {
    for (let i = 0; i < count; i++) out[i] = +(a[i] <= b[i]);
  },
  where(out, condition, a, b, count) {
    for (let i = 0; i < count; i++) out[i] = condition[i] ? a[i] : b[i];
  },
};

type Narrowing = (values: Float64Array, count: number) => void;

const toByte: Narrowing = (values, count) => {
  for (let i = 0; i < count; i++) values[i] &= 255;
};

const narrowings: Partial<Record<DType, Narrowing>> = {
  float32(values, count) {
    for (let i = 0; i < count; i++) values[i] = Math.fround(values[i]);
  },
  int32(values, count) {
    for (let i = 0; i < count; i++) values[i] |= 0;
  },
  uint32(values, count) {
    for (let i = 0; i < count; i++) values[i] >>>= 0;
  },
  uint8: toByte,
  bool: toByte,
};

/** Rounds or wraps doubles to the values that `dtype` holds. */
export const narrow = (values: Float64Array, dtype: DType, count: number): void =>
  narrowings[dtype]?.(values, count);

/** The loop for `op` on operands of dtype `operands`. */
export function loopFor(op: ScalarOpName, operands: DType, result: DType): Loop {
  const special = operands === 'float32' && floatLoops[op];
  if (special) return special;
  if (op === result && isIntegral(operands) && op !== 'bool') {
    return (out, a, _b, _c, count) => {
      for (let i = 0; i < count; i++) out[i] = a[i];
      narrow(out, result, count);
    };
  }
  const [apply] = implementationOf(op, operands);
  return (out, a, b, c, count, d) => {
    for (let i = 0; i < count; i++) out[i] = apply(a[i], b[i], c[i], d[i]);
    narrow(out, result, count);
  };
}
