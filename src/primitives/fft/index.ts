/**
 * The discrete Fourier transform along one axis. The planner makes stages of it, as long as the backend can take. A real signal of even
 * length is transformed as a complex one of half that, and a length with a large prime factor as a convolution (Bluestein).
 */

import { flipAxis, pickAxes, rowMajor, sliceAxis } from '../../engine/basics/layout.js';
import { inserted, replaced } from '../../engine/basics/lists.js';
import { type Shape, sizeOf, upTo } from '../../engine/basics/shape.js';
import type { Node } from '../../engine/graph/node.js';
import type { Limits } from '../../engine/plan/kernel.js';
import { composite } from '../composite.js';
import { makeNode } from '../constant/index.js';
import { apply, stretch } from '../formulas.js';
import * as graph from '../index.js';
import { spellings } from '../spellings.js';
import type { Complex } from './butterflies.js';
import { fastLength, radicesOf, stagesOf } from './factors.js';
import { stage } from './stage.js';

const { add, sub, mul, abs, maximum, minimum, where, equal, or } = spellings;

/** From complex values to complex ones and back, or from real values to the bins up to the middle and back. */
export type FourierKind = 'fft' | 'ifft' | 'rfft' | 'irfft';

interface FourierParams {
  readonly kind: FourierKind;
  readonly axis: number;
  /** The length of the signal. */
  readonly length: number;
  /** The factor of the plain sums. */
  readonly scale: number;
}

const partsOf = (z: Node): Complex<Node> => [apply('real', z), apply('imag', z)];
const joined = ([re, im]: Complex<Node>): Node => apply('complex', re, im);

/** With the parts exchanged before and after, a transform runs the other way. */
const swapped = (z: Node): Node => apply('complex', apply('imag', z), apply('real', z));

/** `z` times a real factor. */
const scaled = (z: Node, by: Node | number): Node =>
  by === 1 ? z : mul(z, typeof by === 'number' ? by : graph.cast(by, z.dtype));

/** `x` cut, or padded with zeros, to `length` along `axis`. */
function resized(x: Node, axis: number, length: number): Node {
  if (length <= x.shape[axis]) return stretch(x, axis, 0, length);
  const before = x.shape.map(() => 0);
  return graph.pad(x, before, replaced(x.shape, axis, length), graph.constant(0, x.dtype));
}

/** `sin(π/2 × steps / quarter)` up to a quarter turn either way, by its series. The op works in doubles on the CPU, and would slow a long `rfft` by 40%. */
function sine(steps: Node, quarter: number): Node {
  const angle = mul(graph.cast(steps, 'float32'), Math.PI / 2 / quarter);
  const square = mul(angle, angle);
  let series = angle;
  for (let power = 13; power > 1; power -= 2)
    series = sub(angle, mul(series, mul(square, 1 / power / (power - 1))));
  return series;
}

/** `exp(-πi × steps / half)`, for integers from `-half` to `half`. They are mirrored into range exactly. */
function roots(steps: Node, half: number): Node {
  const back = mul(steps, -2);
  const mirrored = maximum(minimum(back, sub(2 * half, back)), sub(-2 * half, back));
  return joined([sine(sub(half, abs(back)), half), sine(mirrored, half)]);
}

/** As `jk = (j² + k² - (k - j)²) / 2`, the transform is a convolution with a chirp, between two products with it. */
function bluestein(z: Node, axis: number, limits: Limits): Node {
  const length = z.shape[axis];
  const padded = fastLength(2 * length - 1);
  const steps = graph.iota([padded]);
  const k = graph.cast(minimum(steps, sub(padded, steps)), 'uint32');
  // The remainder of k² is exact, though the products wrap. It is then centred, so that the angles are small.
  const period = 2 * length;
  const rest = graph.cast(sub(mul(k, k), mul(apply('mulDiv', k, k, period), period)), 'int32');
  const chirp = roots(where(apply('less', length, rest), sub(rest, period), rest), length);
  const filter = transform(scaled(graph.conj(chirp), 1 / padded), 0, limits);
  const times = (x: Node, factors: Node): Node => mul(x, graph.alongAxis(factors, x.shape, axis));
  const spectrum = transform(resized(times(z, chirp), axis, padded), axis, limits);
  const convolved = transform(swapped(times(spectrum, filter)), axis, limits);
  return times(swapped(resized(convolved, axis, length)), chirp);
}

/** The forward transform. If it `isPaired`, the result is float32, with a last axis for the two parts of each value. */
function transform(z: Node, axis: number, limits: Limits, isPaired = false): Node {
  const { shape } = z;
  const pairs = [...shape, 2];
  let parts = shape[axis];
  if (parts === 1) return z;
  if (radicesOf(parts).length === 0) {
    const spectrum = bluestein(z, axis, limits);
    if (!isPaired) return spectrum;
    const [re, im] = partsOf(graph.broadcast(graph.reshape(spectrum, [...shape, 1]), pairs));
    return where(equal(graph.coordinates(pairs, shape.length), 0), re, im);
  }
  let result = z;
  for (const length of stagesOf(parts, sizeOf(shape.slice(axis + 1)), limits)) {
    const done = shape[axis] / parts;
    parts /= length;
    const input = graph.reshape(result, replaced(shape, axis, length, parts, done));
    result = stage(input, axis, isPaired && parts === 1);
  }
  return graph.reshape(result, isPaired ? pairs : shape);
}

/** Whether one kernel has whole rows of `half` pairs at hand, and so can untangle them itself. */
const untanglesInKernel = ({ shape }: Node, axis: number, half: number, limits: Limits): boolean =>
  !!(limits.isSerial || limits.coalesces) &&
  radicesOf(half).length > 0 &&
  stagesOf(half, sizeOf(shape.slice(axis + 1)), limits).length === 1;

const asOnePart = (z: Node, axis: number): Node => graph.reshape(z, inserted(z.shape, axis + 1, 1));

/** Half of what `Butterflies.untangled` gives, in few nodes, so that they fuse: `b* + (a - b*) × (1 - i × root) / 2`. */
function untangled(a: Node, b: Node, axis: number, half: number): Node {
  const [cos, sin] = partsOf(roots(graph.iota([a.shape[axis]]), half));
  const weights = graph.buffered(joined([mul(add(sin, 1), 0.5), mul(cos, -0.5)]));
  const mirrored = graph.conj(b);
  return add(mul(sub(a, mirrored), graph.alongAxis(weights, a.shape, axis)), mirrored);
}

function fromReal(x: Node, { axis, length, scale }: FourierParams, limits: Limits): Node {
  const half = length / 2;
  if (length % 2 || length === 2) {
    const spectrum = transform(graph.cast(scaled(x, scale), 'complex64'), axis, limits);
    return resized(spectrum, axis, Math.floor(half) + 1);
  }
  const [even, odd] = [0, 1].map((start) =>
    graph.view(x, sliceAxis(rowMajor(x.shape), axis, start, half, 2)),
  );
  const z = joined([even, odd]);
  const shape = replaced(x.shape, axis, half + 1);
  if (untanglesInKernel(z, axis, half, limits))
    return scaled(graph.reshape(stage(asOnePart(z, axis), axis, false, 'input'), shape), scale);
  const tangled = transform(z, axis, limits);
  const { strides } = rowMajor(z.shape);
  const k = graph.coordinates(shape, axis);
  const [a, b] = [k, sub(half, k)].map((bin) =>
    graph.gather(tangled, { shape, strides: replaced(strides, axis, 0), offset: 0 }, [
      { indices: where(equal(bin, half), 0, bin), stride: strides[axis], bound: half },
    ]),
  );
  return scaled(untangled(a, b, axis, half), scale);
}

/** Whether each bin is its own mirror image, as the first and the middle one are. */
function isUnmirrored({ shape }: Node, { axis, length }: FourierParams): Node {
  const k = graph.coordinates(shape, axis);
  return length % 2 ? equal(k, 0) : or(equal(k, 0), equal(k, length / 2));
}

function toReal(bins: Node, params: FourierParams, limits: Limits): Node {
  const { axis, length, scale } = params;
  const half = length / 2;
  // A real signal has no imaginary part in a bin that is its own mirror image.
  const cleaned = (z: Node, isReal: Node, by: Node | number): Node =>
    joined([scaled(apply('real', z), by), where(isReal, 0, scaled(apply('imag', z), by))]);
  const isReal = isUnmirrored(bins, params);
  if (length % 2 || length === 2) {
    const oneSided = cleaned(bins, isReal, where(isReal, scale, 2 * scale));
    return apply('imag', transform(swapped(resized(oneSided, axis, length)), axis, limits));
  }
  // With the bins backwards, the forward transform is the inverse.
  const backwards = graph.view(bins, flipAxis(rowMajor(bins.shape), axis));
  const shape = replaced(bins.shape, axis, half);
  let pairs: Node;
  if (untanglesInKernel(bins, axis, half, limits)) {
    pairs = stage(asOnePart(cleaned(backwards, isReal, scale), axis), axis, true, 'output');
  } else {
    const isFirst = equal(graph.coordinates(shape, axis), 0);
    const [a, b] = [backwards, bins].map((z) => cleaned(resized(z, axis, half), isFirst, 1));
    pairs = transform(scaled(untangled(a, b, axis, half), 2 * scale), axis, limits, true);
  }
  const order = inserted(upTo(shape.length), axis + 1, shape.length);
  const inOrder = graph.view(pairs, pickAxes(rowMajor([...shape, 2]), order));
  return graph.reshape(inOrder, replaced(shape, axis, length));
}

const fourierPrimitive = composite<FourierParams>({
  name: 'fourier',
  key: ({ kind, axis, length, scale }) => `${kind}${axis};${length};${scale}`,
  cost: () => 32,
  compose({ params }, [x], limits) {
    const { kind, axis, scale } = params;
    if (kind === 'rfft') return fromReal(x, params, limits);
    if (kind === 'irfft') return toReal(x, params, limits);
    if (kind === 'fft') return scaled(transform(x, axis, limits), scale);
    return scaled(swapped(transform(swapped(x), axis, limits)), scale);
  },
  accumulates: true,
  // The adjoint is the transform the other way, in which a bin that stands for its mirror image too counts twice.
  gradient({ params, g }) {
    const { kind, axis, length, scale } = params;
    const back = (other: FourierKind, x: Node): Node => fourier(other, x, axis, length, scale);
    if (kind === 'rfft') return [back('irfft', scaled(g, where(isUnmirrored(g, params), 1, 0.5)))];
    if (kind !== 'irfft') return [back(kind === 'fft' ? 'ifft' : 'fft', g)];
    const bins = back('rfft', g);
    return [scaled(bins, where(isUnmirrored(bins, params), 1, 2))];
  },
});

/**
 * `scale` times the plain sums of a transform of `length`, which is at least 1. `x` is cut or padded to that, or for `'irfft'` to its bins.
 * It is float32 for `'rfft'`, and else complex64.
 */
export function fourier(kind: FourierKind, x: Node, axis: number, length: number, scale: number): Node {
  const bins = Math.floor(length / 2) + 1;
  const shape: Shape = replaced(x.shape, axis, kind === 'rfft' ? bins : length);
  const input = resized(x, axis, kind === 'irfft' ? bins : length);
  const dtype = kind === 'irfft' ? 'float32' : 'complex64';
  return makeNode(fourierPrimitive, { kind, axis, length, scale }, shape, dtype, [input]);
}
