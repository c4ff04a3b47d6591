/** Arithmetic, rounding and clipping. Integers wrap on overflow; uint8 and bool are widened to int32 first. */

import { options, real } from '../../engine/basics/arguments.js';
import { dtypes, fits, isComplex, isIntegral, isSigned } from '../../engine/basics/dtype.js';
import { invalid, outOfRange, show, wrongType } from '../../engine/basics/errors.js';
import { firstMisfit, flattenValues, wholeNumbers } from '../../engine/basics/host-values.js';
import { sameShape } from '../../engine/basics/shape.js';
import { Node } from '../../engine/graph/node.js';
import { currentOp, op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { checked } from '../../primitives/check/index.js';
import { constant } from '../../primitives/constant/index.js';
import { map } from '../../primitives/map/index.js';
import { floatOp } from '../float-op.js';
import {
  inCommonShape,
  largestFinite,
  meet,
  narrowIndices,
  type Operand,
  outgrowsFloat,
  toOperand,
  toTensor,
  toTensorBeside,
} from '../operands.js';
import {
  type BinaryOp,
  basicBinary,
  binary,
  elementwise,
  operandsFor,
  type UnaryOp,
  unary,
} from './elementwise.js';
import { equal, isNaN as isNan, where } from './logic.js';

const isFloat32Data = (x: unknown): boolean =>
  Array.isArray(x) ? isFloat32Data(x[0]) : x instanceof Float32Array;

/**
 * Host `bound` in the dtype of the large integers `x`, if the extreme of the two is always such an integer. A bound that
 * every integer beats must not make floats of them.
 */
function boundFor(name: 'maximum' | 'minimum', { dtype }: Operand, bound: Operand): Operand {
  if (!dtype || !outgrowsFloat(dtype) || bound instanceof Node || bound.exact?.length) return bound;
  const { lowest, highest } = dtypes[dtype];
  const values = Float64Array.from(bound.values, (value) =>
    name === 'maximum' ? Math.max(value, lowest) : Math.min(value, highest),
  );
  const limited = wholeNumbers(values, bound.shape, dtype);
  return firstMisfit(limited, dtype) < 0 ? limited : bound;
}

const extreme = (name: 'maximum' | 'minimum'): BinaryOp =>
  op(name, (a: TensorLike, b: TensorLike) => {
    const isPlain = a instanceof Tensor && typeof b === 'number' && fits(b, a.dtype);
    if (isPlain || isFloat32Data(a) || isFloat32Data(b)) return elementwise(name, a, b);
    const [x, y] = [toOperand(a), toOperand(b)];
    const second = boundFor(name, x, y);
    return new Tensor(map(name, ...inCommonShape(meet([second === y ? boundFor(name, y, x) : x, second]))));
  });

/** `a + b`. */
export const add: BinaryOp = basicBinary('add');
/** `a - b`. */
export const sub: BinaryOp = basicBinary('sub');
/** `a * b`. */
export const mul: BinaryOp = basicBinary('mul');
/** `a / b`. Integers give float32. */
export const div: BinaryOp = basicBinary('div');
/** `a / b` rounded down. Integer division by zero gives 0. */
export const floorDiv: BinaryOp = binary('floorDiv');
/** The remainder of `floorDiv`, which has the sign of `b`. An integer modulo zero is 0. */
export const mod: BinaryOp = binary('mod');
/** The larger of `a` and `b`; NaN if either is. */
export const maximum: BinaryOp = extreme('maximum');
/** The smaller of `a` and `b`; NaN if either is. */
export const minimum: BinaryOp = extreme('minimum');
/** `-x`. */
export const neg: UnaryOp = unary('neg');
/** `|x|`. */
export const abs: UnaryOp = unary('abs');
/** -1, 0 or 1 by the sign of `x`; NaN for NaN. */
export const sign: UnaryOp = unary('sign');
/** Rounds down. */
export const floor: UnaryOp = unary('floor');
/** Rounds up. */
export const ceil: UnaryOp = unary('ceil');
/** Rounds to the nearest whole number, and halves to the even one. It ignores NumPy's `decimals`: use `x.mul(100).round().div(100)`. */
export const round: UnaryOp = unary('round');

/** `x * x`. */
export const square: UnaryOp = op('square', (x: TensorLike) => {
  const value = toTensor(x);
  return mul(value, value);
});

/** `1 / x`. */
export const reciprocal: UnaryOp = op('reciprocal', (x: TensorLike) => div(1, x));

/** `(a - b)²`. */
export const squaredDifference: BinaryOp = floatOp('squaredDifference', (a: TensorLike, b: TensorLike) =>
  square(sub(a, b)),
);

/** `a / b`, but 0 where `b` is 0. */
export const divNoNan: BinaryOp = op('divNoNan', (a: TensorLike, b: TensorLike) => {
  const divisor = a instanceof Tensor ? toTensorBeside(b, a.dtype) : toTensor(b);
  const quotient = div(a, divisor);
  return where(equal(divisor, 0), 0, quotient);
});

const negativePower = (exponent: number): string =>
  `an integer cannot be raised to the negative power ${exponent}. Cast the base with x.cast('float32').`;

/** A signed exponent, checked not to be negative: at once if it is on the host. */
function checkedExponent(given: TensorLike, node: Node): Node {
  if (given instanceof Tensor) {
    const name = currentOp();
    const errorFor = (bits: number): Error => new RangeError(`${name}: ${negativePower(bits | 0)}`);
    const narrow = checked(narrowIndices(node), { bound: 2 ** 31, fromEnd: false, errorFor });
    // An int64 takes only the verdict from the check.
    return node.dtype === 'int32' ? narrow : map('where', map('bool', narrow), node, constant(0, node.dtype));
  }
  const negative = Array.from(flattenValues(given).values).find((value) => value < 0);
  if (negative !== undefined) throw outOfRange(negativePower(negative));
  return node;
}

/** `base` to the power `exponent`. Integers stay exact, and refuse a negative exponent as NumPy does. */
export const pow = op('pow', (base: TensorLike, exponent: TensorLike): Tensor => {
  const [x, y] = operandsFor('arithmetic', [base, exponent]);
  return new Tensor(map('pow', ...inCommonShape([x, isSigned(y.dtype) ? checkedExponent(exponent, y) : y])));
});

/** The sum of a list of tensors of one shape and dtype. */
export const addN = op('addN', (tensors: readonly TensorLike[]): Tensor => {
  if (!Array.isArray(tensors) || tensors.length === 0) {
    throw wrongType(`expected a list of at least one tensor, got ${show(tensors)}.`);
  }
  const terms = operandsFor('arithmetic', tensors);
  const shapes = terms.map(({ shape }) => shape);
  const dtypes = [...new Set(tensors.flatMap((term) => (term instanceof Tensor ? term.dtype : [])))];
  if (dtypes.length > 1 || shapes.some((shape) => !sameShape(shape, shapes[0])))
    throw invalid(
      `the tensors must have one shape and dtype, got ${show(shapes)} and ${show(dtypes)}. Use add.`,
    );
  return new Tensor(terms.reduce((sum, term) => map('add', sum, term)));
});

/** Limits `x` to the range from `min` to `max`, which may be tensors. NaN stays NaN. */
export const clipByValue = op('clipByValue', (x: TensorLike, min: TensorLike, max: TensorLike): Tensor => {
  if (typeof min === 'number' && typeof max === 'number' && min > max) {
    throw invalid(`min must not be above max, got ${min} and ${max}.`);
  }
  // An infinite bound is no bound, and must not turn integers into floats.
  const raised = min === -Infinity ? toTensor(x) : maximum(x, min);
  return max === Infinity ? raised : minimum(raised, max);
});

/** The options of `nanToNum`. */
export interface NanToNumOptions {
  /** What NaN becomes. The default is 0. */
  nan?: number;
  /** What +Infinity becomes. The default is the largest finite value of the dtype. */
  posInf?: number;
  /** What -Infinity becomes. The default is the lowest. */
  negInf?: number;
}

/** Replaces NaN and the infinities with finite numbers. */
export const nanToNum: (x: TensorLike, settings?: NanToNumOptions) => Tensor = op(
  'nanToNum',
  (x: TensorLike, settings?: NanToNumOptions): Tensor => {
    const value = toTensor(x);
    const largest = largestFinite(value.dtype);
    const { nan = 0, posInf = largest, negInf = -largest } = options(settings, ['nan', 'posInf', 'negInf']);
    if (isIntegral(value.dtype)) return value;
    if (isComplex(value.dtype)) {
      const parts = (['real', 'imag'] as const).map(
        (part) => nanToNum(new Tensor(map(part, value.node)), settings).node,
      );
      return new Tensor(map('complex', ...parts));
    }
    const capped = where(equal(value, Infinity), real('posInf', posInf), value);
    return where(
      isNan(value),
      real('nan', nan),
      where(equal(value, -Infinity), real('negInf', negInf), capped),
    );
  },
);
