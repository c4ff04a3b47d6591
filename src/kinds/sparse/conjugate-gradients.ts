/** Solves sparse systems by conjugate gradients. The device tests for convergence, and the host only looks now and then. */

import { finite, integer, options } from '../../engine/basics/arguments.js';
import { inexactFor } from '../../engine/basics/dtype.js';
import { invalid, outOfRange, show } from '../../engine/basics/errors.js';
import { sameShape, upTo } from '../../engine/basics/shape.js';
import { scoped } from '../../engine/tensor/handle.js';
import { dispose } from '../../engine/tensor/memory.js';
import { asyncOp, readCount, type Stages } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { cast, scalar, zerosLike } from '../../ops/creation/creation.js';
import { finfo } from '../../ops/creation/limits.js';
import { asInexact } from '../../ops/float-op.js';
import { vecdot } from '../../ops/linalg/products.js';
import { abs, add, div, mul, sub } from '../../ops/math/arithmetic.js';
import { real } from '../../ops/math/complex.js';
import { equal, greater, isInf, lessEqual, where } from '../../ops/math/logic.js';
import { fold } from '../../ops/math/reduction.js';
import { inCommonDType } from '../../ops/operands.js';
import { stack } from '../../ops/shapes/joining.js';
import { stored, stretchOf, unstack } from '../../ops/shapes/views.js';
import { conjugateGradients } from '../../primitives/conjugate-gradients/index.js';
import { LONGEST_CG_ROW } from '../../primitives/conjugate-gradients/tuning.js';
import { matMul } from './matmul.js';
import { Ordering, withValues } from './pattern.js';
import { toWidenable } from './repeats.js';
import type { SparseTensor } from './sparse-tensor.js';

/** The options of `sparse.cg`. */
export interface CGOptions {
  /** It stops when the residual's norm is at most this times that of `b`. The default is 1e-5. */
  rtol?: number;
  /** The default is 10 times the number of unknowns. */
  maxIterations?: number;
  /** The first guess. The default is zeros. */
  x0?: TensorLike;
}

/** What `sparse.cg` gives. */
export interface CGResult {
  /** The solution, or the last estimate. */
  x: Tensor;
  /** How many steps were taken. */
  iterations: number;
  /** Whether the residual came within the tolerance. */
  converged: boolean;
}

const STEPS_PER_READ = 32;

interface State {
  readonly x: Tensor;
  readonly residual: Tensor;
  readonly direction: Tensor;
  /** One over the residual's squared norm: 0 once that is within the goal, and NaN after a breakdown. */
  readonly weight: Tensor;
  readonly steps: Tensor;
}

const inner = (a: Tensor, b: Tensor): Tensor => real(vecdot(a, b));

function weightOf(residual: Tensor, goal: Tensor): Tensor {
  const error = inner(residual, residual);
  return where(lessEqual(error, goal), 0, where(isInf(error), Number.NaN, div(1, error)));
}

/**
 * One step, which changes nothing once the weight is 0. The direction is the usual one times the weight, so that each
 * scalar comes straight from a reduction and needs no kernel of its own.
 */
function advance(a: SparseTensor, { x, residual, direction, weight, steps }: State, goal: Tensor): State {
  const next = stored(add(direction, mul(residual, weight)));
  const product = matMul(a, next);
  const length = where(equal(weight, 0), 0, div(1, inner(next, product)));
  const rest = stored(sub(residual, mul(product, length)));
  return {
    x: stored(add(x, mul(next, length))),
    residual: rest,
    direction: next,
    weight: weightOf(rest, goal),
    steps: add(steps, greater(weight, 0)),
  };
}

/** The state after `count` more steps. */
type Stepper = (state: State, count: number) => State;

/** The steps in a kernel of their own, and whether a row is too long for that. They then see no entries, and break down at once. */
function stepsInKernel(a: SparseTensor, goal: Tensor): [Stepper, isRefused: Tensor] {
  const ordering = new Ordering(a, [0]);
  const splits = ordering.splits();
  const lengths = sub(stretchOf(splits, 0, 1), stretchOf(splits, 0, 0, splits.size - 1));
  const isRefused = greater(fold('max', lengths.node, [0]), LONGEST_CG_ROW);
  const matrix = [where(isRefused, 0, splits), ordering.column(1), ordering.values()].map(
    (part) => stored(part).node,
  );
  const stepper: Stepper = (state, count) => {
    const before = [state.x, state.residual, state.direction, stack([state.weight, goal, 0])].map(
      ({ node }) => node,
    );
    const [x, residual, direction, status] = conjugateGradients(count, before, matrix).map(
      (node) => new Tensor(node),
    );
    const [weight, , taken] = unstack(status);
    return { x, residual, direction, weight, steps: add(state.steps, cast(taken, 'int32')) };
  };
  return [stepper, isRefused];
}

/** Takes up to `most` steps. Returns the last estimate, the steps taken, and the last weight. */
function* iterate(stepper: Stepper, start: () => State, most: number): Stages<[Tensor, number, number]> {
  let state = scoped(start);
  const { size } = state.x;
  for (let left = most; ; ) {
    const count = Math.min(left, size, STEPS_PER_READ);
    left -= count;
    const before = state;
    if (count) {
      state = scoped(() => stepper(before, count));
      dispose(before);
    }
    const { x, weight, steps } = state;
    // Reading an element of `x` computes it, and so lets go of the directions that it is made from.
    const [[taken], [status]] = yield scoped(() => [steps, weight, stretchOf(x, 0, 0, Math.min(size, 1))]);
    if (!(status > 0 && left > 0)) return [x, taken, status];
  }
}

/** Solves `a · x = b` for a symmetric, or Hermitian, positive definite matrix `a` and a vector `b`. */
export const cg = asyncOp(
  'sparse.cg',
  function* (a: SparseTensor, b: TensorLike, settings?: CGOptions): Stages<CGResult> {
    const own = toWidenable(a);
    const [size] = own.denseShape;
    const { rtol = 1e-5, maxIterations = 10 * size, x0 } = options(settings, ['rtol', 'maxIterations', 'x0']);
    if (finite('rtol', rtol) < 0) throw outOfRange(`rtol must be at least 0, got ${rtol}.`);
    const most = integer('maxIterations', maxIterations, 0);
    const operands = inCommonDType([own.values, b, x0 ?? b], inexactFor);
    const [values, target, guess] = operands.map((node) => asInexact(new Tensor(node)));
    if (
      !sameShape(own.denseShape, [size, size]) ||
      ![target, guess].every(({ shape }) => sameShape(shape, [size]))
    ) {
      const shapes = [own.denseShape, target.shape, ...(x0 ? [guess.shape] : [])];
      throw invalid(
        `a must be square, and b and x0 vectors as long as its side, got shapes ${show(shapes)}.`,
      );
    }
    const matrix = withValues(own, stored(values));
    // The steps solve for a `b` of size 1, whose squares can neither overflow nor vanish.
    const largest = fold('max', abs(target).node, [0]);
    const isZero = equal(largest, 0);
    const scale = stored(where(isZero, 1, largest));
    const unit = div(target, scale);
    // A goal that is far below the rounding errors would only make the weights overflow.
    const goal = stored(mul(inner(unit, unit), Math.max(rtol, finfo(unit.dtype).eps ** 2) ** 2));
    const start = (): State => {
      const x = x0 ? where(isZero, 0, div(guess, scale)) : zerosLike(unit);
      const residual = stored(x0 ? sub(unit, matMul(matrix, x)) : unit);
      return {
        x,
        residual,
        direction: zerosLike(unit),
        weight: weightOf(residual, goal),
        steps: scalar(0, 'int32'),
      };
    };
    const composed: Stepper = (state, count) =>
      upTo(count).reduce((next) => advance(matrix, next, goal), state);
    const [stepper, isRefused] =
      unit.dtype === 'float32' && own.nnz ? stepsInKernel(matrix, goal) : [composed];
    let [x, iterations, weight] = yield* iterate(stepper, start, most);
    if (Number.isNaN(weight) && isRefused && (yield* readCount(isRefused)))
      [x, iterations, weight] = yield* iterate(composed, start, most);
    return { x: cast(mul(x, scale), operands[0].dtype), iterations, converged: weight === 0 };
  },
);
