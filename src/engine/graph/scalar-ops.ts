/**
 * The table of scalar ops. A row gives the dtype rule and, for each kind of operand, the same function in
 * JavaScript and in WGSL. A new elementwise op is a row here, its derivative in `primitives/map/partials.ts`, and an export in `ops/`.
 */

import { byKind, type DType, dtypes } from '../basics/dtype.js';
import { bitsOfFloat, floatOfBits } from '../basics/words.js';
import { orderKey, roundHalfEven, saturate } from './rounding.js';

/**
 * The dtype that operands are brought to. `float`: their common dtype, or for integers float32. `arithmetic`: their common dtype, with bytes widened.
 * `common`: their common dtype. `integer`: the same, but no float. `shift`: `integer`, with bytes widened.
 * `logical`: bool.
 */
export type DTypeRule = 'float' | 'arithmetic' | 'common' | 'integer' | 'shift' | 'logical';

/** Works in doubles; the caller rounds or wraps the result to its dtype. */
export type ScalarFunction = (a: number, b: number, c: number, d?: number) => number;

/** In the WGSL, `$0` to `$3` are the operands and `$T` their type. Bytes and bools are `u32`. */
export type Implementation = readonly [js: ScalarFunction, wgsl: string];

/** One row of the table. */
export interface ScalarOp {
  readonly rule: DTypeRule;
  /** The dtype of the result, where it is not that of the operands. */
  readonly result?: DType;
  /** The work, in additions. Fusion weighs it; the default is 1. */
  readonly cost?: number;
  /** The kind of operand for which its WGSL has a loop, of up to 32 rounds. */
  readonly loops?: 'float' | 'int';
  readonly float?: Implementation;
  readonly int?: Implementation;
  /** For uint32, uint8 and bool, where `int` does not serve. */
  readonly uint?: Implementation;
}

const same: Implementation = [(a) => a, '$0'];
const anyKind = (js: ScalarFunction, wgsl: string) => ({ float: [js, wgsl], int: [js, wgsl] }) as const;
/** The row of a function of floats. */
export const real = (js: ScalarFunction, wgsl: string, cost: number): ScalarOp => ({
  rule: 'float',
  cost,
  float: [js, wgsl],
});
const rounding = (js: ScalarFunction, wgsl: string): ScalarOp => ({
  rule: 'common',
  float: [js, wgsl],
  int: same,
});
const marker: ScalarOp = { rule: 'common', cost: 0, float: same, int: same };
const bitwise = (js: ScalarFunction, wgsl: string): ScalarOp => ({ rule: 'integer', int: [js, wgsl] });
const logical = (js: ScalarFunction, wgsl: string): ScalarOp => ({ rule: 'logical', int: [js, wgsl] });

// A shader compiler may assume that there is no NaN, so comparisons look at the bits too.
const comparison = (js: ScalarFunction, operator: string): ScalarOp => ({
  rule: 'common',
  result: 'bool',
  float: [js, `u32(($0 ${operator} $1) & ordered($0, $1))`],
  int: [js, `u32($0 ${operator} $1)`],
});

const predicate = (js: ScalarFunction, wgsl: string): ScalarOp => ({
  rule: 'float',
  result: 'bool',
  float: [js, `u32(${wgsl})`],
});

const integerCast = (result: DType, fromFloat: string, fromInteger: string): ScalarOp => ({
  rule: 'common',
  result,
  float: [(a) => saturate(a, dtypes[result].lowest, dtypes[result].highest), fromFloat],
  int: [(a) => a, fromInteger],
});

/** An op with an extended operand or result, which `primitives/extended` composes from others. */
const extended = (result: DType): ScalarOp => ({ rule: 'common', result });

const table = {
  add: { rule: 'arithmetic', ...anyKind((a, b) => a + b, '$0 + $1') },
  sub: { rule: 'arithmetic', ...anyKind((a, b) => a - b, '$0 - $1') },
  mul: { rule: 'arithmetic', float: [(a, b) => a * b, '$0 * $1'], int: [Math.imul, '$0 * $1'] },
  div: real((a, b) => a / b, 'divide($0, $1)', 1),
  /** Truncating division of a position by a length. */
  quotient: { rule: 'integer', cost: 2, int: [(a, b) => Math.trunc(a / b), '$T(u32($0) / u32($1))'] },
  maximum: {
    rule: 'common',
    float: [(a, b) => Math.max(a, b), 'maxFloat($0, $1)'],
    int: [(a, b) => Math.max(a, b), 'max($0, $1)'],
  },
  minimum: {
    rule: 'common',
    float: [(a, b) => Math.min(a, b), 'minFloat($0, $1)'],
    int: [(a, b) => Math.min(a, b), 'min($0, $1)'],
  },
  neg: { rule: 'arithmetic', float: [(a) => -a, '-$0'], int: [(a) => -a, '$T(0) - $0'] },
  abs: { rule: 'arithmetic', ...anyKind(Math.abs, 'abs($0)') },
  sign: {
    rule: 'arithmetic',
    float: [(a) => Math.sign(a) + 0, 'keepNan($0, sign($0))'],
    int: [Math.sign, 'sign($0)'],
    uint: [Math.sign, 'min($0, 1u)'],
  },

  floor: rounding(Math.floor, 'floor($0)'),
  ceil: rounding(Math.ceil, 'ceil($0)'),
  round: rounding(roundHalfEven, 'round($0)'),

  equal: comparison((a, b) => +(a === b), '=='),
  less: comparison((a, b) => +(a < b), '<'),
  lessEqual: comparison((a, b) => +(a <= b), '<='),
  isNaN: predicate((a) => +Number.isNaN(a), 'isNan($0)'),
  isInf: predicate((a) => +(Math.abs(a) === Infinity), 'isInf($0)'),
  isFinite: predicate((a) => +Number.isFinite(a), 'isFinite($0)'),

  logicalAnd: logical((a, b) => a & b, '$0 & $1'),
  logicalOr: logical((a, b) => a | b, '$0 | $1'),
  logicalXor: logical((a, b) => a ^ b, '$0 ^ $1'),
  logicalNot: logical((a) => a ^ 1, '$0 ^ 1u'),
  /** The first operand is a bool whatever the others are. */
  where: { rule: 'common', ...anyKind((condition, a, b) => (condition ? a : b), 'select($2, $1, $0 != 0u)') },

  bitwiseAnd: bitwise((a, b) => a & b, '$0 & $1'),
  bitwiseOr: bitwise((a, b) => a | b, '$0 | $1'),
  bitwiseXor: bitwise((a, b) => a ^ b, '$0 ^ $1'),
  /** A float as it was rounded, which no compiler may contract with the op that uses it. */
  rounded: real((a) => a, 'rounded($0)', 0),
  /** The same values in a node of their own, which a gradient passes through… */
  identity: marker,
  /** …or does not. */
  stop: marker,
  /** The product in the chain rule. Zero times anything is zero, so a branch that is not taken spreads no NaN. */
  chain: real(
    (a, b) => (a === 0 || b === 0 ? 0 : a * b),
    'select($0 * $1, 0.0, min(magnitudeBits($0), magnitudeBits($1)) == 0)',
    1,
  ),

  orderKey: { rule: 'float', result: 'uint32', float: [orderKey, 'orderKey($0)'] },
  bitsOfFloat: { rule: 'float', result: 'uint32', cost: 0, float: [bitsOfFloat, 'bitcast<u32>($0)'] },
  floatOfBits: { rule: 'integer', result: 'float32', cost: 0, uint: [floatOfBits, 'bitcast<f32>($0)'] },

  complex: extended('complex64'),
  real: extended('float32'),
  imag: extended('float32'),
  /** The absolute value of a complex number. */
  magnitude: extended('float32'),
  /** `orderKey` for a float64. */
  longKey: extended('int64'),

  float16: extended('float16'),
  float64: extended('float64'),
  int64: extended('int64'),
  complex64: extended('complex64'),
  float32: { rule: 'common', result: 'float32', float: same, int: [(a) => a, 'f32($0)'] },
  int32: integerCast('int32', 'floatToInt($0)', 'i32($0)'),
  uint32: integerCast('uint32', 'floatToUint($0)', 'u32($0)'),
  uint8: integerCast('uint8', 'min(floatToUint($0), 255u)', 'u32($0) & 255u'),
  bool: {
    rule: 'common',
    result: 'bool',
    float: [(a) => +(a !== 0), 'u32(magnitudeBits($0) != 0)'],
    int: [(a) => +(a !== 0), 'u32($0 != 0)'],
  },
} satisfies Record<string, ScalarOp>;

/** The name of a row. Each dtype's name is the cast to it. */
export type ScalarOpName = BasicOpName | FunctionName | WordOpName;

/** The rows that every program has. */
export type BasicOpName = keyof typeof table;

/** The rows of `scalar-functions.ts`, which a bundler leaves out of a program that uses none. */
export type FunctionName =
  | (
      | 'floorDiv'
      | 'mod'
      | 'pow'
      | 'sqrt'
      | 'exp'
      | 'expm1'
      | 'log'
      | 'log1p'
      | 'logAddExp'
      | 'sigmoid'
      | 'softplus'
      | 'erf'
    )
  | (`${'' | 'a'}${'sin' | 'cos' | 'tan'}${'' | 'h'}` | 'atan2')
  | ('leftShift' | 'rightShift' | 'mulHigh' | 'mulDiv' | 'threefry');

/** The WGSL files that the rows call, besides `math.wgsl`. Whoever adds rows adds theirs. */
export const scalarOpFiles = new Set<string>();

/** The rows that only the extended dtypes need, and that come with their code. */
export type WordOpName =
  | ('lowWord' | 'highWord' | 'doubleOfWords' | 'longOfWords' | 'halfOfWord')
  | `long${'Quotient' | 'Power'}${'Low' | 'High'}`;

/** Every scalar op. */
export const scalarOps = table as Readonly<Record<keyof typeof table, ScalarOp>> as Record<
  ScalarOpName,
  ScalarOp
>;

/** Whether the WGSL of `name` has a loop for operands of `dtype`. */
export const hasLoop = (name: ScalarOpName, dtype: DType): boolean =>
  scalarOps[name].loops === byKind(dtype, { float: 'float', signed: 'int', unsigned: 'int', bool: 'int' });

/** The functions of `name` for operands of `dtype`. */
export function implementationOf(name: ScalarOpName, dtype: DType): Implementation {
  const { float, int, uint = int } = scalarOps[name];
  const found = byKind(dtype, { float, signed: int, unsigned: uint, bool: uint });
  if (!found) throw new Error(`tensorweft has a bug: ${name} was given ${dtype} operands.`);
  return found;
}
