/** Convolution and correlation along the last axis, as NumPy's. */

import { oneOf, options } from '../../engine/basics/arguments.js';
import { isComplex, widen } from '../../engine/basics/dtype.js';
import { invalid, show, wrongType } from '../../engine/basics/errors.js';
import { inserted } from '../../engine/basics/lists.js';
import { broadcastShapes, type Shape } from '../../engine/basics/shape.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { correlation } from '../../primitives/correlation/index.js';
import { excerpt, framesOf, lengthOf } from '../../primitives/correlation/sums.js';
import * as graph from '../../primitives/index.js';
import { floatOp } from '../float-op.js';
import { mul } from '../math/arithmetic.js';
import { conj } from '../math/complex.js';
import { cumsum } from '../math/cumulative.js';
import { greater, isFinite as isFiniteOp, logicalNot, logicalOr, where } from '../math/logic.js';
import { inCommonDType } from '../operands.js';
import { reshape, reverse, stored } from '../shapes/views.js';
import { fft, ifft, irfft, rfft } from './fft.js';
import { excerptOf, toSignal } from './last-axis.js';
import { FEWEST_TRANSFORMED_PRODUCTS, FILTERS_PER_BLOCK, LONGEST_DIRECT_FILTER } from './tuning.js';

/** Which results are kept: all, as many as the longer operand has from the middle, or those where the two overlap wholly. */
export type ConvolveMode = 'full' | 'same' | 'valid';

/** The options of `convolve` and `correlate`. */
export interface ConvolveOptions {
  /**
   * By default, `'auto'`, long float32, float16 and complex64 operands go by FFT. Its errors are relative to the largest values nearby,
   * and it gives NaN wherever `'direct'` gives NaN or an infinity.
   */
  method?: 'auto' | 'direct' | 'fft';
}

/** The results of a full convolution from `start`, and their number. */
type Span = readonly [start: number, count: number];

/** `x` with an axis of 1 before its last. */
const asRow = (x: Tensor): Tensor => reshape(x, inserted(x.shape, x.rank - 1, 1));

function direct(x: Tensor, v: Tensor, [start, count]: Span, leading: Shape): Tensor {
  const [signal, taps] = [x, reverse(v, -1)].map((each) =>
    graph.broadcast(each.node, [...leading, lengthOf(each)]),
  );
  return new Tensor(correlation(signal, taps, start + 1 - lengthOf(v), count));
}

/** Whether each result takes in a value of `x` that is not finite, if the other operand has `reach` values. */
function meetsNonFinite(x: Tensor, reach: number, [start, count]: Span): Tensor {
  const counts = cumsum(logicalNot(isFiniteOp(x)), -1);
  const total = excerptOf(counts, lengthOf(x) - 1, 1);
  const reached = new Tensor(excerpt(counts.node, start, count, total.node));
  return greater(reached, excerptOf(counts, start - reach, count));
}

/** Overlap-save. A transform would spread a NaN over its whole block, so those are left out, and put back where they belong. */
function byTransforms(x: Tensor, v: Tensor, span: Span): Tensor {
  const [start, count] = span;
  const taps = lengthOf(v);
  const n = 2 ** Math.ceil(Math.log2(Math.min(FILTERS_PER_BLOCK * taps, count + taps - 1)));
  const step = n - taps + 1;
  const blocks = Math.ceil(count / step);
  const [signal, filter] = [x, v].map((each) => where(isFiniteOp(each), each, 0));
  const padded = stored(excerptOf(signal, start + 1 - taps, blocks * step + taps - 1));
  const frames = new Tensor(framesOf(padded.node, blocks, n, step));
  const circular = isComplex(x.dtype)
    ? ifft(mul(fft(frames), fft(asRow(filter), { n })))
    : irfft(mul(rfft(frames), rfft(asRow(filter), n)), n);
  const joined = reshape(excerptOf(circular, taps - 1, step), [
    ...circular.shape.slice(0, -2),
    blocks * step,
  ]);
  const isNan = logicalOr(meetsNonFinite(x, taps, span), meetsNonFinite(v, lengthOf(x), span));
  const nan = graph.constant(isComplex(x.dtype) ? [Number.NaN, Number.NaN] : Number.NaN, x.dtype);
  return where(isNan, new Tensor(nan), excerptOf(joined, 0, count));
}

function slide(
  operands: readonly TensorLike[],
  isCorrelation: boolean,
  mode: ConvolveMode,
  settings?: ConvolveOptions,
): Tensor {
  const [x, given] = inCommonDType(operands, widen).map((node, i) => toSignal(new Tensor(node), 'xv'[i]));
  const shapes = `${show(x.shape)} and ${show(given.shape)}`;
  if (!lengthOf(x) || !lengthOf(given))
    throw invalid(`neither last axis may be empty, got shapes ${shapes}.`);
  const leading = broadcastShapes(
    [x, given].map(({ shape }) => shape.slice(0, -1)),
    `for shapes ${shapes}, the leading axes`,
  );
  const v = isCorrelation ? reverse(conj(given), -1) : given;
  const isSwapped = lengthOf(v) > lengthOf(x);
  const [long, short] = isSwapped ? [v, x] : [x, v];
  const [length, taps] = [long, short].map(lengthOf);
  const spans: Record<ConvolveMode, Span> = {
    full: [0, length + taps - 1],
    // NumPy's correlation with the longer operand second leans the other way.
    same: [(taps - +!(isCorrelation && isSwapped)) >> 1, length],
    valid: [taps - 1, length - taps + 1],
  };
  const span = spans[oneOf('mode', mode, ['full', 'same', 'valid'])];
  const { method = 'auto' } = options(settings, ['method']);
  const fitsTransform = x.dtype === 'float32' || isComplex(x.dtype);
  if (oneOf('method', method, ['auto', 'direct', 'fft']) === 'fft' && !fitsTransform)
    throw wrongType(`an FFT would round ${x.dtype} values. Use the method 'direct', or x.cast('float32').`);
  const isLong =
    Math.min(taps, span[1]) > LONGEST_DIRECT_FILTER && taps * span[1] >= FEWEST_TRANSFORMED_PRODUCTS;
  return method === 'fft' || (method === 'auto' && fitsTransform && isLong)
    ? byTransforms(long, short, span)
    : direct(long, short, span, leading);
}

/** `Σ x[j] × v[k - j]` along the last axis. The other axes broadcast. Integers stay exact, and uint8 and bool give int32. */
export const convolve = floatOp(
  'convolve',
  (x: TensorLike, v: TensorLike, mode: ConvolveMode = 'full', settings?: ConvolveOptions): Tensor =>
    slide([x, v], false, mode, settings),
);

/** `Σ x[j + k] × conj(v[j])` along the last axis. It is like `convolve`, but its default mode is `'valid'`. */
export const correlate = floatOp(
  'correlate',
  (x: TensorLike, v: TensorLike, mode: ConvolveMode = 'valid', settings?: ConvolveOptions): Tensor =>
    slide([x, v], true, mode, settings),
);
