/** NumPy's gathers along one axis. Negative indices count from the end. */

import { oneOf, options } from '../../engine/basics/arguments.js';
import { isInexact } from '../../engine/basics/dtype.js';
import { invalid, outOfRange, show } from '../../engine/basics/errors.js';
import { isList } from '../../engine/basics/host-values.js';
import { broadcastLayout, rowMajor, sliceAxis } from '../../engine/basics/layout.js';
import { replaced } from '../../engine/basics/lists.js';
import { broadcastShapes, resolveAxis, type Shape } from '../../engine/basics/shape.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { positionsOf, readSelection, type Selection, select } from '../../primitives/gather/selection.js';
import * as graph from '../../primitives/index.js';
import { cast, scalar } from '../creation/creation.js';
import { add, clipByValue, mod } from '../math/arithmetic.js';
import { equal, less, where } from '../math/logic.js';
import { inCommonDType, inCommonShape, toNodeOf, toOperand, toTensor } from '../operands.js';
import { stack } from '../shapes/joining.js';
import { alongOrFlat, broadcastTo, reshape } from '../shapes/views.js';
import { selectAlong, takeAt } from './gather.js';
import { axisBound, type Indices, inBounds, positionsNode, toIndices, trusted } from './indices.js';
import { fitted } from './write.js';

/** The options of `take`. */
export interface TakeOptions {
  /**
   * What an index out of range does: it is an error (`'raise'`, the default), goes round (`'wrap'`), stops at the
   * nearer end, with every negative one at 0 (`'clip'`), or gives `fill` (`'fill'`).
   */
  mode?: 'raise' | 'wrap' | 'clip' | 'fill';
  /** The value of mode `'fill'`. The default is NaN for floats and complex numbers, and else 0. */
  fill?: number | boolean;
}

/** Indices in a tensor. Host ones beyond int32 are first brought to a value that the mode treats alike. */
function asTensor({ shape, values, node }: Indices, length: number, wraps: boolean): Tensor {
  const tamed = (index: number): number =>
    wraps ? index % length : Math.min(Math.max(index, -length - 1), length);
  const given = new Tensor(node ?? positionsNode(Int32Array.from(values, tamed), shape));
  return given.dtype === 'uint8' ? cast(given, 'int32') : given;
}

/** The slices of `x` at `indices` along `axis`, or with no axis the elements of `x` flattened. */
export const take = op(
  'take',
  (x: TensorLike, indices: TensorLike, axis?: number | null, settings?: TakeOptions): Tensor => {
    const { mode = 'raise', fill } = options(settings, ['mode', 'fill']);
    oneOf('mode', mode, ['raise', 'wrap', 'clip', 'fill']);
    if (fill !== undefined && mode !== 'fill')
      throw invalid(`the option fill needs mode 'fill', but mode is ${show(mode)}.`);
    const [source, along] = alongOrFlat(x, axis);
    const { shape, dtype } = source;
    const given = toIndices(indices);
    if (mode === 'raise')
      return new Tensor(readSelection(source.node, selectAlong(shape, given, along, true)));

    const length = shape[along];
    // `toIndices` limits an int64 to the range of int32, which would change its remainder.
    const wrapsLongs = mode === 'wrap' && toOperand(indices).dtype === 'int64';
    const raw = wrapsLongs ? toTensor(indices) : asTensor(given, length, mode === 'wrap');
    const filler = scalar(fill ?? (isInexact(dtype) ? Number.NaN : 0), dtype);
    if (length === 0) {
      if (mode === 'fill' || raw.size === 0) return broadcastTo(filler, replaced(shape, along, ...raw.shape));
      throw outOfRange(`there is nothing to take along axis ${along} of shape ${show(shape)}.`);
    }
    const counted =
      mode === 'wrap' ? mod(raw, length) : mode === 'fill' ? where(less(raw, 0), add(raw, length), raw) : raw;
    const clipped = clipByValue(counted, 0, length - 1);
    const taken = takeAt(source, cast(clipped, 'int32'), along);
    if (mode !== 'fill') return taken;
    return where(
      reshape(equal(clipped, counted), [...raw.shape, ...shape.slice(along + 1).map(() => 1)]),
      taken,
      filler,
    );
  },
);

/** One element of each lane along `axis` for each of `indices`, which have as many axes as the source. */
function selectInLanes(shape: Shape, indices: Indices, axis: number): Selection {
  if (indices.shape.length !== shape.length) {
    throw invalid(
      `indices must have as many axes as shape ${show(shape)}, got shape ${show(indices.shape)}.`,
    );
  }
  const lanes = sliceAxis(rowMajor(shape), axis, 0, 1);
  const result = broadcastShapes(
    [lanes.shape, indices.shape],
    `apart from axis ${axis}, the shapes of the tensor and the indices`,
  );
  const picks = [{ axis, indices: inBounds(indices, axisBound(shape, axis, true)) }];
  return select(shape, broadcastLayout(lanes, result), picks);
}

/** `takeAlongAxis` for int32 positions that are known to be in bounds. */
export const takeInLanes = (source: Tensor, positions: Tensor, axis: number): Tensor =>
  new Tensor(readSelection(source.node, selectInLanes(source.shape, trusted(positions.node), axis)));

/** The inverse of `takeInLanes`, for a permutation of each lane. */
export function unpermute(values: Tensor, order: Tensor, axis: number): Tensor {
  const { shape, dtype, node } = values;
  const positions = positionsOf(selectInLanes(shape, trusted(order.node), axis));
  return new Tensor(graph.scatter('setDistinct', graph.constant(0, dtype, shape), positions, node));
}

/** Indexes each lane along `axis` by its own indices, such as those of `argsort`. The other axes broadcast. */
export const takeAlongAxis = op(
  'takeAlongAxis',
  (x: TensorLike, indices: TensorLike, axis: number | null = -1): Tensor => {
    const [source, along] = alongOrFlat(x, axis);
    return new Tensor(readSelection(source.node, selectInLanes(source.shape, toIndices(indices), along)));
  },
);

/** A copy of `x` with `values` written where `takeAlongAxis` would read. The last of repeated indices wins. */
export const putAlongAxis = op(
  'putAlongAxis',
  (x: TensorLike, indices: TensorLike, values: TensorLike, axis: number | null): Tensor => {
    const whole = toTensor(x);
    const [source, along] = alongOrFlat(whole, axis === null ? null : resolveAxis(axis, whole.shape));
    const selection = selectInLanes(source.shape, toIndices(indices), along);
    const updates = fitted(toNodeOf(values, source.dtype), selection.layout.shape);
    return new Tensor(graph.scatter('set', whole.node, positionsOf(selection), updates));
  },
);

/**
 * `out[i…] = x[indices[i…], i…]`: for each position, one of the choices along the first axis of `x`. `x` may also be
 * a list of choices. They and the indices broadcast.
 */
export const choose = op('choose', (indices: TensorLike, x: TensorLike | readonly TensorLike[]): Tensor => {
  const isListOfChoices =
    Array.isArray(x) && x.some((choice) => choice instanceof Tensor || isList(choice) !== isList(x[0]));
  const choices = isListOfChoices
    ? stack(inCommonShape(inCommonDType(x), 'choices of shapes').map((node) => new Tensor(node)))
    : toTensor(x as TensorLike);
  const { shape } = choices;
  if (shape.length === 0) throw invalid('the choices must lie along a first axis, got a scalar.');
  const given = toIndices(indices);
  const result = broadcastShapes(
    [given.shape, shape.slice(1)],
    'the shapes of the indices and of one choice',
  );
  const picks = [{ axis: 0, indices: inBounds(given, axisBound(shape, 0, true)) }];
  return new Tensor(
    readSelection(choices.node, select(shape, broadcastLayout(rowMajor(shape.slice(1)), result), picks)),
  );
});
