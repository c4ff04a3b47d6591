/** The dense ops, lifted to named tensors: axes are given by name, and operands broadcast by name. */
import { flag, isOptions, options } from '../../engine/basics/arguments.js';
import { invalid, show, wrongType } from '../../engine/basics/errors.js';
import { sameShape } from '../../engine/basics/shape.js';
import { callBack, op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import * as ops from '../../ops/index.js';
import type { UnaryOp } from '../../ops/math/elementwise.js';
import { replaceNan, type Spread, type SpreadOptions } from '../../ops/math/statistics.js';
import { toTensor } from '../../ops/operands.js';
import { viewOf } from '../../ops/shapes/views.js';
import { firstDifference } from './labels.js';
import { type Axis, axisNamed, NamedTensor } from './named-tensor.js';

/** The axes of `a`, then those that only `b` has. Shared ones must agree: nothing is realigned by its labels. */
function jointAxes(a: NamedTensor, b: NamedTensor): Axis[] {
  const shared = a.axes.map(({ name, labels }, axis) => {
    const other = b.names.indexOf(name);
    if (other < 0) return { name, labels };
    if (a.shape[axis] !== b.shape[other])
      throw invalid(
        `axis ${show(name)} has length ${a.shape[axis]} in one operand and ${b.shape[other]} in the other.`,
      );
    const theirs = b.axes[other].labels;
    const difference = labels && theirs && firstDifference(labels, theirs);
    if (difference)
      throw invalid(
        `the operands' coords of ${show(name)} differ: ${difference}. Pick the same ones with sel.`,
      );
    return { name, labels: labels ?? theirs };
  });
  return [...shared, ...b.axes.filter(({ name }) => !a.names.includes(name))];
}

const laidOver = (x: NamedTensor, axes: readonly Axis[]): Tensor =>
  viewOf(x.tensor, ({ shape, strides }) => {
    const own = axes.map(({ name }) => x.names.indexOf(name));
    return {
      shape: own.map((axis) => shape[axis] ?? 1),
      strides: own.map((axis) => strides[axis] ?? 0),
      offset: 0,
    };
  });

function combine(
  apply: (a: TensorLike, b: TensorLike) => Tensor,
  a: NamedTensor,
  b: NamedTensor | TensorLike,
): NamedTensor {
  if (b instanceof NamedTensor) {
    const axes = jointAxes(a, b);
    return new NamedTensor(apply(laidOver(a, axes), laidOver(b, axes)), axes);
  }
  const { shape } = toTensor(b);
  if (shape.length)
    throw invalid(
      `an operand of shape ${show(shape)} has no names to match with ${show(a.names)}. Wrap it with named.`,
    );
  return new NamedTensor(apply(a.tensor, b), a.axes);
}

/** For each of some dense ops, the op on named tensors whose other arguments are `Rest`. */
type Lifted<Names extends readonly string[], Rest extends unknown[]> = Record<
  Names[number],
  (x: NamedTensor, ...rest: Rest) => NamedTensor
>;

const lift = <Name extends string, Dense, Rest extends unknown[]>(
  names: readonly Name[],
  dense: Readonly<Record<NoInfer<Name>, Dense>>,
  apply: (dense: Dense, x: NamedTensor, ...rest: Rest) => NamedTensor,
): Lifted<Name[], Rest> =>
  Object.fromEntries(
    names.map((name) => [name, op(name, (x: NamedTensor, ...rest: Rest) => apply(dense[name], x, ...rest))]),
  ) as Lifted<Name[], Rest>;

const without = (x: NamedTensor, names: readonly string[]): Axis[] =>
  x.axes.filter(({ name }) => !names.includes(name));

const BINARY = [
  'add',
  'sub',
  'mul',
  'div',
  'floorDiv',
  'mod',
  'pow',
  'maximum',
  'minimum',
  'equal',
  'notEqual',
  'less',
  'lessEqual',
  'greater',
  'greaterEqual',
  'logicalAnd',
  'logicalOr',
] as const;
const UNARY = ['neg', 'abs', 'square', 'sqrt', 'exp', 'log', 'isNaN', 'logicalNot'] as const;
const REDUCTIONS = [
  'sum',
  'prod',
  'mean',
  'min',
  'max',
  'all',
  'any',
  'variance',
  'std',
  'median',
  'logSumExp',
  'countNonzero',
  'nanSum',
  'nanMean',
  'nanMin',
  'nanMax',
  'nanStd',
  'nanVariance',
  'nanMedian',
] as const;
const POSITIONS = ['argMin', 'argMax'] as const;
const ALONG_AXIS = ['cumsum', 'cumprod', 'cummax', 'cummin', 'softmax'] as const;

/** Ops of two operands. The other is a named tensor or a scalar. */
export const binary: Lifted<typeof BINARY, [other: NamedTensor | TensorLike]> = lift(BINARY, ops, combine);

/** The commonest ops of one operand. `map` gives all the others. */
export const unary: Lifted<typeof UNARY, []> = lift(
  UNARY,
  ops,
  (dense: UnaryOp, x) => new NamedTensor(dense(x.tensor), x.axes),
);

/** The options of a named reduction, which come after the names. Only those that measure spread take `ddof`. */
export interface NamedReductionOptions extends SpreadOptions {
  /** Whether NaN is left out, as xarray does by default. The default here is false. */
  skipNaN?: boolean;
}

/** How to skip NaN, for the reductions that it affects: by another reduction, or by a value in its place that has no effect. */
const WITHOUT_NAN: Partial<Record<string, Spread | number>> = {
  sum: 0,
  prod: 1,
  any: 0,
  countNonzero: 0,
  logSumExp: -Infinity,
  mean: ops.nanMean,
  min: ops.nanMin,
  max: ops.nanMax,
  variance: ops.nanVariance,
  std: ops.nanStd,
  median: ops.nanMedian,
};

/** Reductions over the axes that are named, one by one or in a list, or over all. */
export const reductions: Lifted<typeof REDUCTIONS, (string | readonly string[] | NamedReductionOptions)[]> =
  lift(
    REDUCTIONS,
    ops,
    (dense: Spread, x, ...given: (string | readonly string[] | NamedReductionOptions)[]) => {
      const settings = isOptions(given.at(-1)) ? (given.pop() as NamedReductionOptions) : undefined;
      const isSpread = /std|variance/i.test(dense.name);
      const { skipNaN = false, ddof } = options(settings, isSpread ? ['skipNaN', 'ddof'] : ['skipNaN']);
      const names = given.length ? (given.flat() as string[]) : x.names;
      const axes = names.map((name) => axisNamed(x.names, name));
      if (new Set(names).size < names.length) throw invalid(`${show(names)} names one axis twice.`);
      const way = (flag('skipNaN', skipNaN) ? WITHOUT_NAN[dense.name] : dense) ?? dense;
      return new NamedTensor(
        typeof way === 'number'
          ? dense(replaceNan(x.tensor, way), axes)
          : way(x.tensor, axes, false, { ddof }),
        without(x, names),
      );
    },
  );

/** The positions of extremes along one axis, which they drop. */
export const positions: Lifted<
  typeof POSITIONS,
  [name: string, settings?: Pick<NamedReductionOptions, 'skipNaN'>]
> = lift(
  POSITIONS,
  ops,
  (dense: typeof ops.argMax, x, name: string, settings?: Pick<NamedReductionOptions, 'skipNaN'>) => {
    const skips = flag('skipNaN', options(settings, ['skipNaN']).skipNaN ?? false);
    const find = skips ? (dense === ops.argMax ? ops.nanArgMax : ops.nanArgMin) : dense;
    return new NamedTensor(find(x.tensor, axisNamed(x.names, name)), without(x, [name]));
  },
);

/** Ops along one axis, which they keep. */
export const alongAxis: Lifted<typeof ALONG_AXIS, [name: string]> = lift(
  ALONG_AXIS,
  ops,
  (dense: (x: Tensor, axis: number) => Tensor, x, name: string) =>
    new NamedTensor(dense(x.tensor, axisNamed(x.names, name)), x.axes),
);

/** Applies a function of the values that keeps their shape, and keeps the names. */
export const map = op('map', (x: NamedTensor, fn: (values: Tensor) => Tensor): NamedTensor => {
  if (typeof fn !== 'function') throw wrongType(`expected a function of the values, got ${show(fn)}.`);
  const result = callBack(() => fn(ops.clone(x.tensor)));
  if (result instanceof Tensor && sameShape(result.shape, x.shape))
    return new NamedTensor(ops.clone(result), x.axes);
  throw invalid(`the function must return a tensor of shape ${show(x.shape)}, got ${show(result)}.`);
});
