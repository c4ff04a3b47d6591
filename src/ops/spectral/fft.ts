/** Discrete Fourier transforms of any length, as NumPy's. They are computed in float32. */

import { finite, integer, integers, isOptions, oneOf, options } from '../../engine/basics/arguments.js';
import { isComplex } from '../../engine/basics/dtype.js';
import { invalid, outOfRange, show, wrongType } from '../../engine/basics/errors.js';
import { type Axes, resolveAxes, resolveAxis, upTo } from '../../engine/basics/shape.js';
import type { Node } from '../../engine/graph/node.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { type FourierKind, fourier } from '../../primitives/fft/index.js';
import * as graph from '../../primitives/index.js';
import { cast } from '../creation/creation.js';
import { roll } from '../indexing/pad.js';
import { mul, sub } from '../math/arithmetic.js';
import { less, where } from '../math/logic.js';
import { toNode, toTensor } from '../operands.js';

/** Which direction is divided by the length: the inverse (`'backward'`), the `'forward'` one, or each by its root (`'ortho'`). */
export type FFTNorm = 'backward' | 'ortho' | 'forward';

/** The options of `rfft`, `irfft`, `hfft` and `ihfft`. */
export interface RealFFTOptions {
  /** The default is the last. */
  axis?: number;
  /** The default is `'backward'`. */
  norm?: FFTNorm;
}

/** The options of `fft` and `ifft`. */
export interface FFTOptions extends RealFFTOptions {
  /** The length, to which the axis is cut or padded with zeros. The default is its own. */
  n?: number;
}

/** The options of the transforms along several axes. */
export interface FFTNOptions {
  /** The default is the last two for `fft2` and `ifft2`. For the others it is all, or the last that `s` has lengths for. */
  axes?: readonly number[];
  /** The length of the signal along each of the axes, as `n` is for one. -1 is the length of the axis. */
  s?: readonly number[];
  /** The default is `'backward'`. */
  norm?: FFTNorm;
}

/** A transform between a real signal of `fftLength` and half of a symmetric one. The options may take the place of the length. */
export type RealFFT = (
  x: TensorLike,
  fftLength?: number | RealFFTOptions | null,
  settings?: RealFFTOptions,
) => Tensor;

/** `x` in the dtype that a transform takes. */
export function signalOf(x: Node, isReal: boolean): Node {
  if (x.dtype === 'float64')
    throw wrongType(
      "spectra are complex64, so the values must fit float32, got float64. Use x.cast('float32').",
    );
  if (isReal && isComplex(x.dtype))
    throw wrongType('the signal must be real, got complex64. Use fft, or x.real().');
  return graph.cast(x, isReal ? 'float32' : 'complex64');
}

/** One transform, with its arguments as the user gave them. */
function along(
  kind: FourierKind,
  x: Node,
  axis: number,
  given: number | null | undefined,
  norm: FFTNorm = 'backward',
  isInverse = kind[0] === 'i',
): Node {
  const position = resolveAxis(axis, x.shape);
  const own = x.shape[position];
  if (given == null && own === 0)
    throw outOfRange(
      `axis ${axis} of shape ${show(x.shape)} is empty, and a transform needs at least one value.`,
    );
  const length = integer('the length', given ?? (kind === 'irfft' ? Math.max(2 * own - 2, 1) : own), 1);
  oneOf('norm', norm, ['backward', 'ortho', 'forward']);
  const power = norm === 'ortho' ? 0.5 : +((norm === 'backward') === isInverse);
  return fourier(kind, signalOf(x, kind === 'rfft'), position, length, length ** -power);
}

const complexOp = (kind: FourierKind): ((x: TensorLike, settings?: FFTOptions) => Tensor) =>
  op(kind, (x: TensorLike, settings?: FFTOptions) => {
    const { n, axis = -1, norm } = options(settings, ['n', 'axis', 'norm']);
    return new Tensor(along(kind, toNode(x), axis, n, norm));
  });

/** A Hermitian transform is the real one of the other direction, with its complex end conjugated. */
const realOp = (name: string, kind: FourierKind): RealFFT =>
  op(name, (x: TensorLike, fftLength?: number | RealFFTOptions | null, settings?: RealFFTOptions) => {
    const [length, given] = isOptions(fftLength) && !settings ? [null, fftLength] : [fftLength, settings];
    const { axis = -1, norm } = options(given as RealFFTOptions | undefined, ['axis', 'norm']);
    const mirrored = (z: Node): Node => (name === kind ? z : graph.conj(z));
    return new Tensor(
      mirrored(along(kind, mirrored(toNode(x)), axis, length as number, norm, name[0] === 'i')),
    );
  });

/** Along the last of the axes the transform is of `kind`, and along the others complex. */
const multipleOp = (
  name: string,
  kind: FourierKind,
  count?: number,
): ((x: TensorLike, settings?: FFTNOptions) => Tensor) =>
  op(name, (x: TensorLike, settings?: FFTNOptions) => {
    let node = toNode(x);
    const { axes, s, norm } = options(settings, ['axes', 's', 'norm']);
    const lengths = s === undefined ? undefined : integers('s', s, -1);
    const rank = count ?? lengths?.length ?? node.shape.length;
    const chosen = resolveAxes(axes ?? upTo(rank).map((i) => i - rank), node.shape);
    if (chosen.length === 0) throw invalid(`there is no axis to transform in shape ${show(node.shape)}.`);
    if (lengths && lengths.length !== chosen.length)
      throw invalid(`s must have a length for each of the axes ${show(chosen)}, got ${show(lengths)}.`);
    if (lengths?.includes(0))
      throw invalid(`each of s must be a length, or -1 for a whole axis, got ${show(lengths)}.`);
    const order = upTo(chosen.length);
    for (const i of kind === 'irfft' ? order : order.reverse()) {
      const each = i === chosen.length - 1 ? kind : kind[0] === 'i' ? 'ifft' : 'fft';
      node = along(each, node, chosen[i], lengths?.[i] === -1 ? node.shape[chosen[i]] : lengths?.[i], norm);
    }
    return new Tensor(node);
  });

/** The discrete Fourier transform along one axis, as complex64. `x` may be real. */
export const fft = complexOp('fft');
/** The inverse of `fft`. */
export const ifft = complexOp('ifft');
/** The bins of a real signal's transform from 0 to `fftLength / 2`; the others are their conjugates. `x` is cut or padded to `fftLength`. */
export const rfft: RealFFT = realOp('rfft', 'rfft');
/** The real signal of `fftLength` whose `rfft` is `x`. The default length is even: `2 × (bins - 1)`. */
export const irfft: RealFFT = realOp('irfft', 'irfft');
/** The real transform, of `fftLength`, of a signal with Hermitian symmetry whose first half is `x`. */
export const hfft: RealFFT = realOp('hfft', 'irfft');
/** The inverse of `hfft`. */
export const ihfft: RealFFT = realOp('ihfft', 'rfft');
/** `fft` along two axes. */
export const fft2 = multipleOp('fft2', 'fft', 2);
/** The inverse of `fft2`. */
export const ifft2 = multipleOp('ifft2', 'ifft', 2);
/** `fft` along several axes. */
export const fftn = multipleOp('fftn', 'fft');
/** The inverse of `fftn`. */
export const ifftn = multipleOp('ifftn', 'ifft');
/** `rfft` along the last of several axes, and `fft` along the others. */
export const rfftn = multipleOp('rfftn', 'rfft');
/** The inverse of `rfftn`. */
export const irfftn = multipleOp('irfftn', 'irfft');

function shifted(x: TensorLike, axes: Axes, direction: number): Tensor {
  const source = toTensor(x);
  const chosen = resolveAxes(axes, source.shape);
  const shifts = chosen.map((axis) => direction * Math.floor(source.shape[axis] / 2));
  return roll(source, shifts, chosen);
}

/** Moves the bin of frequency 0 to the middle of each of `axes`, by default of all. */
export const fftShift = op('fftShift', (x: TensorLike, axes?: Axes): Tensor => shifted(x, axes, 1));

/** The inverse of `fftShift`. */
export const ifftShift = op('ifftShift', (x: TensorLike, axes?: Axes): Tensor => shifted(x, axes, -1));

function frequencies(bins: Tensor, n: number, spacing: number): Tensor {
  if (finite('spacing', spacing) === 0) throw outOfRange('spacing must not be 0.');
  return mul(cast(bins, 'float32'), 1 / (n * spacing));
}

/** The frequency of each bin of an `fft` of `n` samples that lie `spacing` apart, in cycles for each unit of that. */
export const fftFreq = op('fftFreq', (n: number, spacing: number = 1): Tensor => {
  const k = new Tensor(graph.iota([integer('n', n, 1)]));
  return frequencies(where(less(k, Math.ceil(n / 2)), k, sub(k, n)), n, spacing);
});

/** The same for `rfft`. */
export const rfftFreq = op(
  'rfftFreq',
  (n: number, spacing: number = 1): Tensor =>
    frequencies(new Tensor(graph.iota([Math.floor(integer('n', n, 1) / 2) + 1])), n, spacing),
);
