/** Windows, frames and the short-time Fourier transform, with TensorFlow.js's arguments. A signal runs along the last axis. */

import { flag, integer } from '../../engine/basics/arguments.js';
import { invalid, outOfRange, show, wrongType } from '../../engine/basics/errors.js';
import { sameShape } from '../../engine/basics/shape.js';
import { callBack, op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { excerpt, framesOf, lengthOf } from '../../primitives/correlation/sums.js';
import * as graph from '../../primitives/index.js';
import { scalar, tensor } from '../creation/creation.js';
import { div, mul, square } from '../math/arithmetic.js';
import { greater, where } from '../math/logic.js';
import { sum } from '../math/reduction.js';
import { toNodeOf, toTensor } from '../operands.js';
import { broadcastTo, reshape, stored } from '../shapes/views.js';
import { irfft, rfft, signalOf } from './fft.js';
import { excerptOf, toSignal } from './last-axis.js';

/** Gives the window for frames of `length`. */
export type WindowFunction = (length: number) => TensorLike;

/** Where the squares of the windows add up to less, `istft` takes a sample to be lost. */
const FAINTEST_OVERLAP = 1e-10;

/** One turn of `level - (1 - level) × cos`. An odd length is symmetric, unless it `isPeriodic`, as an even one always is. */
export function cosineWindow(length: number, level: number, isPeriodic = false): Tensor {
  const values = new Float32Array(integer('windowLength', length, 0)).fill(1);
  const period = isPeriodic ? length : length - (length % 2);
  for (let i = 0; i < length && length > 1; i++)
    values[i] = level - (1 - level) * Math.cos((2 * Math.PI * i) / period);
  return tensor(values);
}

/** A Hann window: periodic for an even length, and symmetric for an odd one. */
export const hannWindow = op(
  'signal.hannWindow',
  (windowLength: number): Tensor => cosineWindow(windowLength, 0.5),
);

/** A Hamming window: periodic for an even length, and symmetric for an odd one. */
export const hammingWindow = op(
  'signal.hammingWindow',
  (windowLength: number): Tensor => cosineWindow(windowLength, 0.54),
);

/** The values that `windowFn` gives for frames of `length`. */
export function windowOf(windowFn: WindowFunction, length: number): Tensor {
  if (typeof windowFn !== 'function')
    throw wrongType(`windowFn must be a function from a length to a window, got ${show(windowFn)}.`);
  const window = toNodeOf(
    callBack(() => windowFn(length)),
    'float32',
  );
  if (!sameShape(window.shape, [length]))
    throw invalid(`windowFn must give a window of shape [${length}], got ${show(window.shape)}.`);
  return new Tensor(window);
}

/**
 * The frames of `frameLength` that start `frameStep` apart, as a view `[…, frames, frameLength]`. With `padEnd`, they go on for as long
 * as they start within the signal, and are filled up with `padValue`.
 */
export const frame = op(
  'signal.frame',
  (
    signal: TensorLike,
    frameLength: number,
    frameStep: number,
    padEnd: boolean = false,
    padValue: number = 0,
  ): Tensor => {
    const x = toSignal(signal);
    integer('frameLength', frameLength, 1);
    const starts = lengthOf(x) - (flag('padEnd', padEnd) ? 0 : frameLength - 1);
    const count = Math.max(Math.ceil(starts / integer('frameStep', frameStep, 1)), 0);
    const reach = Math.max((count - 1) * frameStep + frameLength, lengthOf(x));
    const padded = padEnd ? excerpt(x.node, 0, reach, scalar(padValue, x.dtype).node) : x.node;
    return new Tensor(framesOf(padded, count, frameLength, frameStep));
  },
);

const fftLengthFor = (frameLength: number, given: number | null | undefined): number =>
  integer('fftLength', given ?? 2 ** Math.ceil(Math.log2(frameLength)), 1);

/**
 * The `rfft` of each frame times its window, `[…, frames, fftLength / 2 + 1]`. By default `fftLength` is the least power of two that holds
 * a frame, and the window is Hann's. The frames are not stored.
 */
export const stft = op(
  'signal.stft',
  (
    signal: TensorLike,
    frameLength: number,
    frameStep: number,
    fftLength?: number | null,
    windowFn: WindowFunction = hannWindow,
  ): Tensor => {
    const x = new Tensor(signalOf(toSignal(signal).node, true));
    const frames = frame(x, frameLength, frameStep);
    if (frameLength > lengthOf(x))
      throw outOfRange(`a frame of ${frameLength} does not fit the last axis of shape ${show(x.shape)}.`);
    return rfft(mul(frames, windowOf(windowFn, frameLength)), fftLengthFor(frameLength, fftLength));
  },
);

/**
 * Adds up `[…, frames, length]` at starts `step` apart, into blocks of `step`. Each sample gathers from the few frames that reach it, so
 * nothing is scattered.
 */
function overlapAdd(frames: Tensor, step: number): Tensor {
  const leading = frames.shape.slice(0, -2);
  const [count, length] = frames.shape.slice(-2);
  const layers = Math.ceil(length / step);
  const [blocks, width] = [count + layers - 1, layers * step];
  const before = [...leading.map(() => 0), layers - 1, 0];
  const shape = [...leading, blocks + layers - 1, width];
  const padded = graph.buffered(graph.pad(frames.node, before, shape, graph.constant(0, 'float32')));
  const signals = padded.size / (shape[leading.length] * width);
  const layered = graph.view(padded, {
    shape: [signals, blocks, layers, step],
    strides: [shape[leading.length] * width, width, width - step, 1],
    offset: width - step,
  });
  return reshape(sum(new Tensor(layered), 2), [...leading, blocks, step]);
}

/**
 * The signal whose `stft` with these arguments is nearest to `spectra`, of length `(frames - 1) × frameStep + frameLength`. A sample that
 * every window leaves out, as Hann's does the very first, is 0.
 */
export const istft = op(
  'signal.istft',
  (
    spectra: TensorLike,
    frameLength: number,
    frameStep: number,
    fftLength?: number | null,
    windowFn: WindowFunction = hannWindow,
  ): Tensor => {
    const z = toTensor(spectra);
    const length = fftLengthFor(integer('frameLength', frameLength, 1), fftLength);
    integer('frameStep', frameStep, 1);
    if (length < frameLength)
      throw outOfRange(`fftLength must be at least the frameLength of ${frameLength}, got ${length}.`);
    const bins = Math.floor(length / 2) + 1;
    const count = z.shape[z.rank - 2];
    if (!count || lengthOf(z) !== bins)
      throw invalid(
        `for an fftLength of ${length}, the spectra must be […, frames, ${bins}] with at least one frame, got ${show(z.shape)}.`,
      );
    const window = windowOf(windowFn, frameLength);
    const total = overlapAdd(mul(excerptOf(irfft(z, length), 0, frameLength), window), frameStep);
    const weight = overlapAdd(broadcastTo(square(window), [count, frameLength]), frameStep);
    const blocks = stored(mul(total, where(greater(weight, FAINTEST_OVERLAP), div(1, weight), 0)));
    const joined = reshape(blocks, [...z.shape.slice(0, -2), weight.size]);
    return excerptOf(joined, 0, (count - 1) * frameStep + frameLength);
  },
);
