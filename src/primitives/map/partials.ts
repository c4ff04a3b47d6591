/** The derivative of each scalar op. They are scalar ops themselves, and so have derivatives too. */

import { isComplex, isInexact } from '../../engine/basics/dtype.js';
import type { Node } from '../../engine/graph/node.js';
import type { ScalarOpName, WordOpName } from '../../engine/graph/scalar-ops.js';
import { constant } from '../constant/index.js';
import { apply, chain, type Term } from '../formulas.js';
import { cast, conj } from './basic.js';

/** From the operands and the result, the derivative by each operand. A bool is 0 or 1, and 0 passes nothing on. */
export type Partials = (operands: readonly Node[], y: Node) => Term[];

/** The ops whose result stays the same under a small change. The type checker wants a row for every other. */
type Flat =
  | ('stop' | 'floor' | 'ceil' | 'round' | 'sign' | 'floorDiv' | 'quotient')
  | ('equal' | 'less' | 'lessEqual' | 'isNaN' | 'isInf' | 'isFinite' | 'orderKey')
  | (`logical${string}` | `bitwise${string}` | `${string}Shift` | 'mulHigh' | 'mulDiv' | 'threefry')
  | ('int32' | 'uint32' | 'int64' | 'uint8' | 'bool' | 'longKey' | WordOpName);

const add = (a: Term, b: Term): Node => apply('add', a, b);
const sub = (a: Term, b: Term): Node => apply('sub', a, b);
const mul = (a: Term, b: Term): Node => apply('mul', a, b);
const div = (a: Term, b: Term): Node => apply('div', a, b);
const neg = (a: Node): Node => apply('neg', a);
const sqrt = (a: Node): Node => apply('sqrt', a);
const sigmoid = (a: Node): Node => apply('sigmoid', a);
const square = (a: Node): Node => mul(a, a);
/** `1 - a²`, with no cancellation near 1. */
const belowOne = (a: Node): Node => mul(sub(1, a), add(1, a));
const either = (isFirst: Node): Node[] => [isFirst, apply('logicalNot', isFirst)];

const unchanged: Partials = () => [1];
const product: Partials = ([a, b]) => [b, a];

const table: Record<Exclude<ScalarOpName, Flat>, Partials> = {
  identity: unchanged,
  rounded: unchanged,
  float16: unchanged,
  float32: unchanged,
  float64: unchanged,
  complex64: unchanged,
  // A gradient is cast to the dtype of its node, which keeps the real part.
  real: unchanged,
  imag: () => [constant([0, -1], 'complex64')],
  complex: () => [1, constant([0, 1], 'complex64')],
  magnitude: ([z]) => [conj(apply('sign', z))],
  // A float that travels as its bits keeps its gradient.
  bitsOfFloat: unchanged,
  floatOfBits: unchanged,
  add: () => [1, 1],
  sub: () => [1, -1],
  neg: () => [-1],
  mul: product,
  chain: product,
  div: ([, b], y) => [div(1, b), neg(div(y, b))],
  mod: ([a, b]) => [1, neg(apply('floorDiv', a, b))],
  pow: ([a, b], y) => [
    chain(b, apply('pow', a, sub(b, 1))),
    chain(y, apply('log', apply('where', isComplex(a.dtype) ? cast(a, 'bool') : apply('less', 0, a), a, 1))),
  ],
  // Ties are TensorFlow.js's.
  maximum: ([a, b]) => either(apply('lessEqual', b, a)),
  minimum: ([a, b]) => either(apply('lessEqual', a, b)),
  // It is 0 at 0, so that an L1 penalty leaves zeros alone.
  abs: ([a]) => [apply('sign', a)],
  where: ([condition]) => [0, ...either(condition)],

  sqrt: (_, y) => [div(0.5, y)],
  exp: (_, y) => [y],
  expm1: ([a]) => [apply('exp', a)],
  log: ([a]) => [div(1, a)],
  log1p: ([a]) => [div(1, add(a, 1))],
  logAddExp: ([a, b]) => {
    const lead = apply('where', apply('logicalAnd', apply('isInf', a), apply('equal', a, b)), 0, sub(a, b));
    return [sigmoid(lead), sigmoid(neg(lead))];
  },
  // Neither this nor tanh subtracts the result from 1, which would leave no digit in the tails.
  sigmoid: ([a], y) => [mul(y, sigmoid(neg(a)))],
  tanh: ([a]) => [square(div(1, apply('cosh', a)))],
  softplus: ([a]) => [sigmoid(a)],
  erf: ([a]) => [mul(2 / Math.sqrt(Math.PI), apply('exp', neg(square(a))))],
  sinh: ([a]) => [apply('cosh', a)],
  cosh: ([a]) => [apply('sinh', a)],
  asinh: (_, y) => [div(1, apply('cosh', y))],
  acosh: (_, y) => [div(1, apply('sinh', y))],
  atanh: ([a]) => [div(1, belowOne(a))],
  sin: ([a]) => [apply('cos', a)],
  cos: ([a]) => [neg(apply('sin', a))],
  tan: (_, y) => [add(1, square(y))],
  asin: ([a]) => [div(1, sqrt(belowOne(a)))],
  acos: ([a]) => [div(-1, sqrt(belowOne(a)))],
  atan: ([a]) => [div(1, add(1, square(a)))],
  atan2([a, b]) {
    // The squares of legs that are scaled by the longer can neither overflow nor vanish.
    const scale = apply('stop', apply('maximum', apply('abs', a), apply('abs', b)));
    const [rise, run] = [a, b].map((leg) =>
      apply('where', apply('isInf', leg), apply('sign', leg), div(leg, scale)),
    );
    return [run, neg(rise)].map((leg) => div(div(leg, add(square(rise), square(run))), scale));
  },
};

/** The derivatives of `op` where its result is `y`, or nothing if it is flat or works on integers. */
export const partialsOf = (op: ScalarOpName, y: Node): Partials | undefined =>
  isInexact(y.dtype) || op === 'bitsOfFloat'
    ? (table as Partial<Record<ScalarOpName, Partials>>)[op]
    : undefined;
