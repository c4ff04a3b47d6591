/** The scalar ops on four lanes. Bytes and bools take a word each. An op that is not here is called in JavaScript, lane by lane. */

import type { DType } from '../../../basics/dtype.js';
import { byKind, isFloat, isPacked, isSigned } from '../../../basics/dtype.js';
import { upTo } from '../../../basics/shape.js';
import type { ScalarOpName } from '../../../graph/scalar-ops.js';
import { scalarOps } from '../../../graph/scalar-ops.js';
import { THREEFRY_ROTATIONS } from '../../../graph/threefry.js';
import type { Assembler, Local } from './assembler.js';
import { applyToDoubles, joinHalves } from './double-ops.js';
import { fromDoubles, toDoubles } from './doubles.js';
import { applyInDoubles } from './float-functions.js';
import type { Operand } from './instructions.js';
import { f32x4, f64, f64x2, i32x4, i64x2, v128 } from './instructions.js';
import { vectorExp, vectorLog, vectorSigmoid, vectorTanh } from './vector-math.js';

type VectorOp = (code: Assembler, a: Local, b: Local, c: Local) => Operand;

const unary =
  (instruction: (a: Operand) => Operand): VectorOp =>
  (_, a) =>
    instruction(a);
const binary =
  (instruction: (a: Operand, b: Operand) => Operand): VectorOp =>
  (_, a, b) =>
    instruction(a, b);
const same: VectorOp = (_, a) => a;

/** A mask of all ones or none, as 1 or 0. */
function truth(code: Assembler, mask: Operand): Local {
  const kept = code.vector(mask);
  return Object.assign(code.vector(i32x4.shrU(kept, 31)), { mask: kept });
}
const maskOf = (bools: Local): Operand => bools.mask ?? i32x4.neg(bools);
const logical =
  (instruction: (a: Operand, b: Operand) => Operand): VectorOp =>
  (code, a, b) =>
    a.mask && b.mask ? truth(code, instruction(a.mask, b.mask)) : instruction(a, b);
const comparison =
  (instruction: (a: Operand, b: Operand) => Operand): VectorOp =>
  (code, a, b) =>
    truth(code, instruction(a, b));
const zero = (code: Assembler): Local => code.constant(0);
const int = (code: Assembler, value: number): Local => code.constant(value, 'int32');

/** Doubles divide 32-bit integers exactly enough. `result` takes the dividend, the divisor and the quotient rounded down. */
const dividing =
  (dtype: DType, result: (a: Local, b: Local, quotient: Operand) => Operand): VectorOp =>
  (code, a, b) => {
    const [tops, bottoms] = [a, b].map((operand) => toDoubles(code, operand, dtype));
    const quotient = fromDoubles(
      tops.map((top, i) => f64x2.floor(f64x2.div(top, bottoms[i]))),
      dtype,
    );
    // The one quotient that does not fit wraps.
    const wrapped = isSigned(dtype)
      ? v128.bitselect(i32x4.neg(a), quotient, i32x4.eq(b, int(code, -1)))
      : quotient;
    return v128.andNot(result(a, b, wrapped), i32x4.eq(b, zero(code)));
  };

/** A vector shifts all its lanes alike, so if the counts differ, each of their bits is a step of its own. A count from 32 on shifts everything out. */
const shifting =
  (shift: (a: Operand, by: Operand) => Operand): VectorOp =>
  (code, a, b) => {
    const result = code.vector(a);
    code.when(
      i32x4.allTrue(i32x4.eq(b, v128.shuffle(b, b, [0, 0, 0, 0]))),
      () => code.set(result, shift(a, i32x4.extractLane(0, b))),
      () => {
        for (const bit of upTo(5))
          code.set(
            result,
            v128.bitselect(shift(result, 2 ** bit), result, i32x4.shrS(i32x4.shl(b, 31 - bit), 31)),
          );
      },
    );
    return v128.bitselect(result, shift(shift(a, 31), 1), i32x4.ltU(b, int(code, 32)));
  };

const threefryLanes: VectorOp = (code, counter, key0, key1) => {
  const keys = [key0, key1, code.vector(v128.xor(v128.xor(key0, key1), int(code, 0x1bd11bda)))];
  const [x, y] = [i32x4.add(counter, key0), key1].map((start) => code.vector(start));
  for (const round of upTo(20)) {
    const by = THREEFRY_ROTATIONS[round & 7];
    code.set(x, i32x4.add(x, y));
    code.set(y, v128.xor(v128.or(i32x4.shl(y, by), i32x4.shrU(y, 32 - by)), x));
    if (round % 4 < 3) continue;
    const turn = (round + 1) / 4;
    code.set(x, i32x4.add(x, keys[turn % 3]));
    code.set(y, i32x4.add(i32x4.add(y, keys[(turn + 1) % 3]), int(code, turn)));
  }
  return x;
};

type Table = Partial<Record<ScalarOpName, VectorOp>>;

const anyKind: Table = {
  identity: same,
  stop: same,
  where: (code, condition, a, b) => code.select(a, b, maskOf(condition)),
};

const floatOps: Table = {
  ...anyKind,
  rounded: same,
  bitsOfFloat: same,
  add: binary(f32x4.add),
  sub: binary(f32x4.sub),
  mul: binary(f32x4.mul),
  div: binary(f32x4.div),
  maximum: binary(f32x4.max),
  minimum: binary(f32x4.min),
  neg: unary(f32x4.neg),
  abs: unary(f32x4.abs),
  floor: unary(f32x4.floor),
  ceil: unary(f32x4.ceil),
  round: unary(f32x4.nearest),
  sqrt: unary(f32x4.sqrt),
  sign: (code, a) =>
    v128.or(
      v128.andNot(v128.bitselect(a, code.constant(1), code.constant(-0)), f32x4.eq(a, zero(code))),
      f32x4.ne(a, a),
    ),
  exp: vectorExp,
  log: vectorLog,
  sigmoid: vectorSigmoid,
  tanh: vectorTanh,
  equal: comparison(f32x4.eq),
  less: comparison(f32x4.lt),
  lessEqual: comparison(f32x4.le),
  isNaN: (code, a) => truth(code, f32x4.ne(a, a)),
  isInf: (code, a) => truth(code, f32x4.eq(f32x4.abs(a), code.constant(Infinity))),
  isFinite: (code, a) => truth(code, f32x4.lt(f32x4.abs(a), code.constant(Infinity))),
  chain: (code, a, b) =>
    v128.andNot(f32x4.mul(a, b), v128.or(f32x4.eq(a, zero(code)), f32x4.eq(b, zero(code)))),
  orderKey(code, a) {
    const sign = code.vector(i32x4.shrS(a, 31));
    return v128.or(
      v128.xor(i32x4.sub(v128.xor(f32x4.abs(a), sign), sign), code.constant(-0)),
      f32x4.ne(a, a),
    );
  },
  int32: unary(i32x4.truncSatS),
  uint32: unary(i32x4.truncSatU),
  uint8: (code, a) => i32x4.minS(i32x4.maxS(i32x4.truncSatS(a), zero(code)), int(code, 255)),
  bool: (code, a) => truth(code, f32x4.ne(a, zero(code))),
};

const integerOps = (dtype: DType): Table => ({
  ...anyKind,
  floor: same,
  ceil: same,
  round: same,
  floatOfBits: same,
  int32: same,
  uint32: same,
  add: binary(i32x4.add),
  sub: binary(i32x4.sub),
  mul: binary(i32x4.mul),
  neg: unary(i32x4.neg),
  floorDiv: dividing(dtype, (_a, _b, quotient) => quotient),
  quotient: dividing(dtype, (_a, _b, quotient) => quotient),
  mod: dividing(dtype, (a, b, quotient) => i32x4.sub(a, i32x4.mul(quotient, b))),
  equal: comparison(i32x4.eq),
  logicalAnd: logical(v128.and),
  logicalOr: logical(v128.or),
  logicalXor: logical(v128.xor),
  logicalNot: (code, a) => v128.xor(a, int(code, 1)),
  bitwiseAnd: binary(v128.and),
  bitwiseOr: binary(v128.or),
  bitwiseXor: binary(v128.xor),
  leftShift: shifting(i32x4.shl),
  uint8: (code, a) => v128.and(a, int(code, 255)),
  bool: (code, a) => truth(code, i32x4.ne(a, zero(code))),
});

const signedOps: Table = {
  ...integerOps('int32'),
  maximum: binary(i32x4.maxS),
  minimum: binary(i32x4.minS),
  abs: unary(i32x4.abs),
  sign: (code, a) => i32x4.minS(i32x4.maxS(a, int(code, -1)), int(code, 1)),
  less: comparison(i32x4.ltS),
  lessEqual: comparison(i32x4.leS),
  rightShift: shifting(i32x4.shrS),
  float32: unary(f32x4.convertS),
};

const unsignedOps: Table = {
  ...integerOps('uint32'),
  maximum: binary(i32x4.maxU),
  minimum: binary(i32x4.minU),
  abs: same,
  sign: (code, a) => i32x4.minU(a, int(code, 1)),
  less: comparison(i32x4.ltU),
  lessEqual: comparison(i32x4.leU),
  rightShift: shifting(i32x4.shrU),
  threefry: threefryLanes,
  mulHigh: (_, a, b) => v128.shuffle(i64x2.extendedMulLowU(a, b), i64x2.extendedMulHighU(a, b), [1, 3, 5, 7]),
  float32: unary(f32x4.convertU),
};

/** Calls the op's JavaScript for each lane, or for the first alone if they are all `alike`. */
function byLane(
  code: Assembler,
  op: ScalarOpName,
  dtype: DType,
  operands: readonly Local[],
  alike: boolean,
): Local {
  const resultDType = scalarOps[op].result ?? dtype;
  const asDouble = (operand: Local, lane: number): Operand => {
    if (operand.high) return f64x2.extractLane(lane & 1, lane < 2 ? operand : operand.high);
    return isFloat(dtype)
      ? f64.promote(f32x4.extractLane(lane, operand))
      : (isSigned(dtype) ? f64.convertS : f64.convertU)(i32x4.extractLane(lane, operand));
  };
  const inLane = (lane: number): Operand =>
    code.callOp(
      op,
      dtype,
      resultDType,
      upTo(4).map((i) => asDouble(operands[i] ?? operands[0], lane)),
    );
  const result = code.local('v128');
  if (resultDType === 'float64')
    return joinHalves(
      code,
      [0, 2].map((lane) =>
        f64x2.replaceLane(1, f64x2.replaceLane(0, result, inLane(lane)), inLane(lane + 1)),
      ),
    );
  for (const lane of upTo(alike ? 1 : 4)) {
    code.set(
      result,
      isFloat(resultDType)
        ? f32x4.replaceLane(lane, result, f64.demote(inLane(lane)))
        : i32x4.replaceLane(lane, result, inLane(lane)),
    );
  }
  return alike ? code.vector(v128.shuffle(result, result, [0, 0, 0, 0])) : result;
}

/** Applies `op` to operands of `dtype`. It may save work if all their lanes are `alike`. */
export function applyToLanes(
  code: Assembler,
  op: ScalarOpName,
  dtype: DType,
  operands: readonly Local[],
  alike = false,
): Local {
  const inJavaScript = (): Local => byLane(code, op, dtype, operands, alike);
  const onDoubles =
    applyToDoubles(code, op, dtype, operands) ??
    (dtype === 'float32' ? applyInDoubles(code, op, operands, inJavaScript) : undefined);
  if (onDoubles || dtype === 'float64') return onDoubles ?? inJavaScript();
  // Bytes are the same with or without a sign, and a processor has more instructions for signed words.
  const unsigned = isPacked(dtype) ? signedOps : unsignedOps;
  const vectorOp = byKind(dtype, { float: floatOps, signed: signedOps, unsigned, bool: signedOps })[op];
  const [a, b, c] = operands;
  return vectorOp ? code.held(vectorOp(code, a, b, c)) : inJavaScript();
}
