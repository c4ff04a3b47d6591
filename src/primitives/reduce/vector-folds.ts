/** Each reducer on four lanes, with the precision that the interpreter has. */

import type { Assembler, Local } from '../../engine/backends/cpu/wasm/assembler.js';
import { fromDoubles, toDoubles } from '../../engine/backends/cpu/wasm/doubles.js';
import type { Operand } from '../../engine/backends/cpu/wasm/instructions.js';
import { f32x4, f64x2, i32x4, v128 } from '../../engine/backends/cpu/wasm/instructions.js';
import { applyToLanes } from '../../engine/backends/cpu/wasm/vector-ops.js';
import type { DType } from '../../engine/basics/dtype.js';
import { isFloat, isSigned } from '../../engine/basics/dtype.js';
import { upTo } from '../../engine/basics/shape.js';
import { joinOps, neutralValue } from '../folds.js';
import type { Reducer } from './basic.js';

/** A total is a few vectors. */
export interface VectorFold {
  readonly start: readonly Operand[];
  /** Whether the vectors are doubles, so that each two are the low and the high lanes of one number. */
  readonly isDoubles?: boolean;
  /** The total of one value at `steps`, each lane by itself. */
  lift(values: Local, steps: Operand): Operand[];
  /** `b` comes from later steps than `a`, unless it is `acrossLanes`. */
  combine(a: readonly Local[], b: readonly Local[], acrossLanes?: boolean): Operand[];
  finish(total: readonly Local[]): Operand;
}

const addDoubles: VectorFold['combine'] = (a, b) => a.map((half, i) => f64x2.add(half, b[i]));

function inDoubles(code: Assembler, reducer: Reducer, dtype: DType, length: number): VectorFold {
  const squares = reducer === 'squaredDeviation';
  return {
    start: upTo(squares ? 4 : 2).map(() => code.constant(0)),
    isDoubles: true,
    lift(values) {
      const halves = toDoubles(code, values, dtype);
      return squares ? [...halves, ...halves.map((half) => f64x2.mul(half, half))] : halves;
    },
    combine: addDoubles,
    finish(total) {
      if (reducer === 'sum') return fromDoubles(total, dtype);
      const count = code.doubles(length);
      const means = total.slice(0, 2).map((sum) => f64x2.div(sum, count));
      if (reducer === 'nearestMean')
        return fromDoubles(
          means.map((mean) => f64x2.nearest(mean)),
          dtype,
        );
      const deviation = (mean: Operand, i: number): Operand =>
        f64x2.max(f64x2.sub(total[i + 2], f64x2.mul(mean, total[i])), code.constant(0));
      return fromDoubles(squares ? means.map(deviation) : means, 'float32');
    },
  };
}

/** A product of floats is kept within this factor of 1. Doubles have the range for two such. */
const PRODUCT_RANGE = 2 ** 256;

/** A product in doubles, and apart from it how many factors of `PRODUCT_RANGE` it has lost. So a zero after many large numbers still gives zero. */
function floatProduct(code: Assembler): VectorFold {
  const { add, sub, mul, lt, abs } = f64x2;
  const of = (value: number): Local => code.doubleConstant(value);
  const [none, one] = [0, 1].map(of);
  const scaled = (x: Operand, up: Operand, down: Operand): Operand =>
    mul(x, code.select(of(PRODUCT_RANGE), code.select(of(1 / PRODUCT_RANGE), one, down), up));
  return {
    start: [one, one, none, none],
    isDoubles: true,
    lift: (values) => [...toDoubles(code, values, 'float32'), none, none],
    combine(a, b) {
      const [low, high] = [0, 1].map((i) => {
        const product = code.vector(mul(a[i], b[i]));
        const isSmall = code.vector(lt(abs(product), of(1 / PRODUCT_RANGE)));
        const isLarge = code.vector(lt(of(PRODUCT_RANGE), abs(product)));
        const lost = sub(v128.and(one, isLarge), v128.and(one, isSmall));
        return [scaled(product, isSmall, isLarge), add(add(a[i + 2], b[i + 2]), lost)];
      });
      return [low[0], high[0], low[1], high[1]];
    },
    // Two factors are enough to leave the range of float32.
    finish: (total) =>
      fromDoubles(
        [0, 1].map((i) =>
          [0, 1].reduce<Operand>(
            (x, given) => scaled(x, lt(of(given), total[i + 2]), lt(total[i + 2], of(-given))),
            total[i],
          ),
        ),
        'float32',
      ),
  };
}

/** The extreme of the numbers, and apart from it whether there was a NaN. That is much quicker than an extreme that keeps NaN. */
function floatExtreme(code: Assembler, reducer: 'min' | 'max'): VectorFold {
  const pick = reducer === 'min' ? f32x4.pmin : f32x4.pmax;
  return {
    start: [code.constant(neutralValue(reducer, 'float32')), code.constant(0)],
    lift: (values) => [values, f32x4.ne(values, values)],
    combine: (a, b) => [pick(a[0], b[0]), v128.or(a[1], b[1])],
    finish: (total) => v128.or(total[0], total[1]),
  };
}

/** A rank that is higher for a better value, and its step. As in NumPy a NaN beats every number, and the first of equals wins. */
function extremePositionOf(code: Assembler, reducer: 'argMin' | 'argMax', dtype: DType): VectorFold {
  const int = (value: number): Local => code.constant(value, 'int32');
  const direction = reducer === 'argMin' ? -1 : 0;
  const rankOf = (values: Local): Operand => {
    if (!isFloat(dtype)) return v128.xor(values, int(direction ^ (isSigned(dtype) ? 0 : 2 ** 31)));
    const sign = code.vector(i32x4.shrS(values, 31));
    const signed = v128.xor(i32x4.sub(v128.xor(f32x4.abs(values), sign), sign), int(direction));
    return code.select(signed, int(2 ** 31 - 1), f32x4.eq(values, values));
  };
  return {
    // If no value beats this, they are all equal, and the first wins.
    start: [int(-(2 ** 31)), int(0)],
    lift: (values, steps) => [rankOf(values), steps],
    combine([rank, step], [otherRank, otherStep], acrossLanes) {
      const isBetter = i32x4.gtS(otherRank, rank);
      const wins = acrossLanes
        ? v128.or(isBetter, v128.and(i32x4.eq(otherRank, rank), i32x4.ltS(otherStep, step)))
        : isBetter;
      return [i32x4.maxS(rank, otherRank), code.select(otherStep, step, wins)];
    },
    finish: (total) => total[1],
  };
}

/** The fold for `length` values of `dtype`. */
export function vectorFold(code: Assembler, reducer: Reducer, dtype: DType, length = 0): VectorFold {
  if (reducer === 'argMin' || reducer === 'argMax') return extremePositionOf(code, reducer, dtype);
  if (reducer === 'squaredDeviation' || reducer === 'integerMean' || reducer === 'nearestMean')
    return inDoubles(code, reducer, dtype, length);
  if (isFloat(dtype)) {
    if (reducer === 'prod') return floatProduct(code);
    return reducer === 'sum' ? inDoubles(code, reducer, dtype, length) : floatExtreme(code, reducer);
  }
  return {
    start: [code.constant(neutralValue(reducer, dtype), dtype)],
    lift: (values) => [values],
    combine: (a, b) => [applyToLanes(code, joinOps[reducer], dtype, [a[0], b[0]])],
    finish: (total) => total[0],
  };
}

/** A running total in variables. */
export class RunningTotal {
  readonly parts: readonly Local[];

  constructor(
    private readonly code: Assembler,
    private readonly fold: VectorFold,
    start = fold.start,
  ) {
    this.parts = start.map((part) => code.vector(part));
  }

  /** Folds in each lane of `values`, which is at that lane of `steps`. */
  add(values: Local, steps: Operand = this.code.constant(0)): void {
    this.combineWith(this.fold.lift(values, steps));
  }

  /** Folds in the same lanes of another total, of any steps. */
  join({ parts }: RunningTotal): void {
    this.combineWith(parts, true);
  }

  /** Leaves the total of all four lanes in each. */
  joinLanes(): void {
    const { parts, fold } = this;
    const turned = (words: number[]): Operand[] => parts.map((part) => v128.shuffle(part, part, words));
    this.combineWith(turned([2, 3, 0, 1]), true);
    this.combineWith(fold.isDoubles ? parts.map((_, i) => parts[i ^ 1]) : turned([1, 0, 3, 2]), true);
  }

  /** The result in each lane. */
  finish(): Local {
    return this.code.vector(this.fold.finish(this.parts));
  }

  private combineWith(other: readonly Operand[], acrossLanes?: boolean): void {
    const { code, fold, parts } = this;
    const next = fold
      .combine(
        parts,
        other.map((part) => code.vector(part)),
        acrossLanes,
      )
      .map((part) => code.vector(part));
    for (const [i, part] of parts.entries()) code.set(part, next[i]);
  }
}
