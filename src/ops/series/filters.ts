/** Linear filters whose coefficients are on the host. */

import { options } from '../../engine/basics/arguments.js';
import { isComplex } from '../../engine/basics/dtype.js';
import { invalid, outOfRange, show, wrongType } from '../../engine/basics/errors.js';
import { flattenValues, isList } from '../../engine/basics/host-values.js';
import { replaced } from '../../engine/basics/lists.js';
import { RecentlyUsed } from '../../engine/basics/recently-used.js';
import { resolveAxis, type Shape, upTo } from '../../engine/basics/shape.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { filter } from '../../primitives/filter/index.js';
import type { Section } from '../../primitives/filter/state-space.js';
import * as graph from '../../primitives/index.js';
import { CACHED_FILTERS, MOST_SECTIONS } from '../../primitives/series/tuning.js';
import { asInexact, roundedFor } from '../float-op.js';
import { pad } from '../indexing/pad.js';
import { complex, imag, real } from '../math/complex.js';
import { largestFinite, toTensor, toTensorBeside } from '../operands.js';
import { moveAxis, stretchOf } from '../shapes/views.js';
import { convolve } from '../spectral/convolve.js';
import { orderedAndScaled, radiusOf, sectionsOf } from './sections.js';

/** The options of `lfilter` and `sosfilt`. */
export interface FilterOptions {
  /** The axis of time. The default is the last. */
  axis?: number;
}

/** The highest order of feedback whose roots are looked for. The time for that grows with its cube. */
const HIGHEST_ORDER = 64;
/** A numerator that is longer than this and than the denominator is applied first, as taps. */
const LONGEST_FACTORED_NUMERATOR = 25;
/** The factor that an unstable filter must leave below the largest float, for the signal and the states' own scales. */
const HEADROOM = 1e8;

const known = new RecentlyUsed<string, Section[]>(CACHED_FILTERS);

/** The values and shape of some coefficients, with none of their digits lost. */
function coefficientsOf(name: string, given: unknown): [number[], Shape] {
  if (!isList(given) && typeof given !== 'number') {
    const hint = given instanceof Tensor ? ' Read it first, with await x.array().' : '';
    throw wrongType(`${name} must be an array of numbers, got ${show(given)}.${hint}`);
  }
  const { values, shape } = flattenValues(given);
  const list = Array.from(values);
  if (list.length === 0 || !list.every(Number.isFinite))
    throw invalid(`${name} must have at least one coefficient, and only finite ones, got ${show(list)}.`);
  return [list, shape];
}

/** Applies a real filter, which to a complex signal is to each of its parts. */
function filterSignal(
  x: TensorLike,
  settings: FilterOptions | undefined,
  apply: (x: Tensor, axis: number) => Tensor,
): Tensor {
  const given = toTensor(x);
  const values = asInexact(given);
  const axis = resolveAxis(options(settings, ['axis']).axis ?? -1, values.shape);
  if (isComplex(values.dtype) && values.size)
    return complex(apply(real(values), axis), apply(imag(values), axis));
  return roundedFor(values.size ? apply(values, axis) : values, given.dtype);
}

function throughSections(sections: readonly Section[], x: Tensor, axis: number): Tensor {
  const [radius, length] = [Math.max(...sections.map(radiusOf)), x.shape[axis]];
  if (radius ** (length - 1) * HEADROOM > largestFinite(x.dtype)) {
    throw outOfRange(
      `the filter is unstable: it has a pole of magnitude ${radius}, which over ${length} samples outgrows ${x.dtype}. If rounding has made it so, design it as second-order sections.`,
    );
  }
  let { node } = x;
  for (let first = 0; first < sections.length; first += MOST_SECTIONS)
    node = filter(sections.slice(first, first + MOST_SECTIONS), node, axis);
  return new Tensor(node);
}

/** The widest step between samples of which all the delays in `a` are multiples. */
function spacingOf(a: readonly number[]): number {
  let spacing = a.length - 1;
  while (a.some((c, delay) => c && delay % spacing)) spacing--;
  return spacing;
}

/** `b / a`, where `a[0]` is 1 and a longer `a` does not end in 0. */
function throughRatio(b: readonly number[], a: readonly number[], x: Tensor, axis: number): Tensor {
  const length = x.shape[axis];
  const throughTaps = (): Tensor => {
    const full = convolve(moveAxis(x, axis, -1), toTensorBeside(b.slice(0, length), x.dtype), 'full');
    return moveAxis(stretchOf(full, x.rank - 1, 0, length), -1, axis);
  };
  if (a.length === 1) return throughTaps();
  const spacing = a.length > 2 * MOST_SECTIONS + 1 ? spacingOf(a) : 1;
  if (a.length > HIGHEST_ORDER * spacing + 1)
    throw outOfRange(
      `a may have at most ${HIGHEST_ORDER + 1} coefficients, or ${HIGHEST_ORDER}n + 1 if only every nth is nonzero, got ${a.length}${spacing > 1 ? ` with n = ${spacing}` : ''}.`,
    );
  if (b.length > 1 && (spacing > 1 || b.length > Math.max(a.length, LONGEST_FACTORED_NUMERATOR)))
    return throughRatio([1], a, throughTaps(), axis);
  if (spacing > 1) {
    // An echo is a short filter on each of many interleaved series.
    const rounds = Math.ceil(length / spacing);
    const whole = pad(
      x,
      x.shape.map((_, other) => [0, other === axis ? rounds * spacing - length : 0]),
    );
    const interleaved = new Tensor(graph.reshape(whole.node, replaced(x.shape, axis, rounds, spacing)));
    const short = a.filter((_, delay) => delay % spacing === 0);
    return stretchOf(
      new Tensor(graph.reshape(throughRatio(b, short, interleaved, axis).node, whole.shape)),
      axis,
      0,
      length,
    );
  }
  return throughSections(
    known.get(`${b} / ${a}`, () => orderedAndScaled(sectionsOf(b, a))),
    x,
    axis,
  );
}

/**
 * Filters `x` from rest, so that `a[0] y[t] + a[1] y[t-1] + … = b[0] x[t] + b[1] x[t-1] + …`. The coefficients are arrays, and
 * count with all the digits of their doubles.
 */
export const lfilter = op(
  'signal.lfilter',
  (
    b: ArrayLike<number> | number,
    a: ArrayLike<number> | number,
    x: TensorLike,
    settings?: FilterOptions,
  ): Tensor => {
    const [above, below] = Object.entries({ b, a }).map(([name, given]) => {
      const [values, shape] = coefficientsOf(name, given);
      if (shape.length > 1) throw invalid(`${name} must be a flat list, got shape ${show(shape)}.`);
      return values;
    });
    if (below[0] === 0) throw invalid(`a[0] must not be 0, got a = ${show(below)}.`);
    while (below.at(-1) === 0) below.pop();
    const [numerator, denominator] = [above, below].map((list) => list.map((c) => c / below[0]));
    return filterSignal(x, settings, (values, axis) => throughRatio(numerator, denominator, values, axis));
  },
);

/** Filters `x` from rest through second-order sections. Each row of `sos` is `[b0, b1, b2, 1, a1, a2]`. */
export const sosfilt = op(
  'signal.sosfilt',
  (
    sos: readonly ArrayLike<number>[] | ArrayLike<number>,
    x: TensorLike,
    settings?: FilterOptions,
  ): Tensor => {
    const [values, shape] = coefficientsOf('sos', sos);
    if (shape.length > 2 || shape.at(-1) !== 6)
      throw invalid(`sos must have shape [sections, 6], got ${show(shape)}.`);
    const given = upTo(values.length / 6).map((i): Section => {
      const [b0, b1, b2, a0, a1, a2] = values.slice(6 * i);
      if (a0 !== 1)
        throw invalid(`the fourth coefficient of each section must be 1, got ${a0} in section ${i}.`);
      return [b0, b1, b2, a1, a2];
    });
    const sections = known.get(`${values}`, () => orderedAndScaled(given));
    return filterSignal(x, settings, (signal, axis) => throughSections(sections, signal, axis));
  },
);
