/** Tensors from host values, and tensors that are a formula of their position and so need no upload. */

import { finite, integer } from '../../engine/basics/arguments.js';
import { checkDType, type DType, fits, isInexact, isIntegral } from '../../engine/basics/dtype.js';
import { invalid, outOfRange, show, wrongType } from '../../engine/basics/errors.js';
import type { FlatValues } from '../../engine/basics/host-values.js';
import { flattenValues, type HostValues, toTypedArray } from '../../engine/basics/host-values.js';
import { checkShape, type Shape, sameShape, sizeOf } from '../../engine/basics/shape.js';
import { checkSize, fromHost, Node } from '../../engine/graph/node.js';
import { Storage } from '../../engine/graph/storage.js';
import { currentBackend } from '../../engine/runtime/backends.js';
import { op } from '../../engine/tensor/op.js';
import type { Rank } from '../../engine/tensor/rank.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import * as graph from '../../primitives/index.js';
import { FLOAT32_MAX, hostNode, narrowIndices, toNode, toNodeOf, toTensorBeside } from '../operands.js';
import type { BufferValues } from './from-buffer.js';
import { fromBuffer, isBufferValues } from './from-buffer.js';

function fromValues(values: HostValues, shape?: Shape | null, dtype?: DType, rank?: number): Tensor {
  if (values instanceof Tensor)
    throw wrongType('the values are a tensor already. Use clone, reshape or cast.');
  const flat = flattenValues(values);
  const target = shape == null ? flat.shape : checkShape(shape);
  if (rank !== undefined && target.length !== rank) {
    const hint = shape == null && flat.shape.length === 1 && rank > 1 ? ' Flat values need a shape.' : '';
    throw invalid(
      `the ${shape == null ? 'values' : 'shape'} must have rank ${rank}, got shape ${show(target)}.${hint}`,
    );
  }
  const count = sizeOf(flat.shape);
  // A complex tensor can be made from the pairs that its `data` gives.
  if (dtype === 'complex64' && count === 2 * sizeOf(target))
    return new Tensor(fromHost(toTypedArray(flat, 'float32'), dtype, target));
  if (sizeOf(target) !== count) {
    throw invalid(`shape ${show(target)} holds ${sizeOf(target)} values, but ${count} were given.`);
  }
  // As in TensorFlow.js, the innermost arrays may hold several axes, but the outer ones must be the shape's.
  if (!sameShape(flat.shape.slice(0, -1), target.slice(0, Math.max(flat.shape.length - 1, 0)))) {
    throw invalid(
      `the values are nested as ${show(flat.shape)}, not as shape ${show(target)}. Pass them flat, or reshape.`,
    );
  }
  const type = dtype == null ? (flat.dtype ?? 'float32') : checkDType(dtype);
  return new Tensor(inReservedMemory(flat, type, target) ?? hostNode(flat, type, target));
}

/** A node whose values are copied straight into memory that the backend has for them, if it has any. Someone must hold it. */
function inReservedMemory(flat: FlatValues, dtype: DType, shape: Shape): Node | undefined {
  const storage = new Storage(dtype, checkSize(shape, dtype));
  if (shape.length === 0 || storage.size === 0 || !currentBackend()?.reserve?.(storage)) return undefined;
  try {
    toTypedArray(flat, dtype, storage.host);
  } catch (error) {
    storage.free();
    throw error;
  }
  return new Node(shape, dtype).settle(storage);
}

/**
 * A tensor with a copy of `values`. The dtype defaults to float32 for numbers, bool for booleans, int64 for bigints, and a typed
 * array's own, narrowed to 32 bits. A value that does not fit an integer dtype is an error. `{buffer}` copies from a `GPUBuffer` on the device.
 */
export const tensor = op(
  'tensor',
  // Text is refused when it comes. It is in the type because it is in that of an ONNX tensor's data.
  (values: HostValues | BufferValues | readonly string[], shape?: Shape | null, dtype?: DType): Tensor =>
    isBufferValues(values)
      ? new Tensor(fromBuffer(values, shape, dtype))
      : fromValues(values as HostValues, shape, dtype),
);

const ofRank = <R extends Rank>(rank: number) =>
  op(
    `tensor${rank}d`,
    (values: HostValues, shape?: Shape | null, dtype?: DType): Tensor<R> =>
      fromValues(values, shape, dtype, rank),
  );

/** A tensor of rank 0. */
export const scalar = op(
  'scalar',
  (value: number | bigint | boolean, dtype?: DType): Tensor<Rank.R0> => fromValues(value, null, dtype, 0),
);
/** A tensor of rank 1. */
export const tensor1d = op(
  'tensor1d',
  (values: HostValues, dtype?: DType): Tensor<Rank.R1> => fromValues(values, null, dtype, 1),
);
/** A tensor of rank 2, from nested values, or flat ones and a shape. */
export const tensor2d = ofRank<Rank.R2>(2);
/** A tensor of rank 3. */
export const tensor3d = ofRank<Rank.R3>(3);
/** A tensor of rank 4. */
export const tensor4d = ofRank<Rank.R4>(4);
/** A tensor of rank 5. */
export const tensor5d = ofRank<Rank.R5>(5);
/** A tensor of rank 6. */
export const tensor6d = ofRank<Rank.R6>(6);

/** A tensor with one value throughout. It takes no memory until it is read or evaluated. */
export const fill = op('fill', (shape: Shape, value: number | bigint | boolean, dtype?: DType): Tensor => {
  return new Tensor(graph.broadcast(scalar(value, dtype).node, checkShape(shape)));
});

/** A tensor of zeros. */
export const zeros = op('zeros', (shape: Shape, dtype: DType = 'float32'): Tensor => fill(shape, 0, dtype));
/** A tensor of ones. */
export const ones = op('ones', (shape: Shape, dtype: DType = 'float32'): Tensor => fill(shape, 1, dtype));

const filledLike = ({ shape, dtype }: Node, value: number | bigint | boolean): Tensor =>
  fill(shape, value, dtype);

/** Zeros with the shape and dtype of `x`. */
export const zerosLike = op('zerosLike', (x: TensorLike): Tensor => filledLike(toNode(x), 0));
/** Ones with the shape and dtype of `x`. */
export const onesLike = op('onesLike', (x: TensorLike): Tensor => filledLike(toNode(x), 1));

/** One value throughout, with the shape and dtype of `x`. */
export const fullLike = op(
  'fullLike',
  (x: TensorLike, value: number | bigint | boolean): Tensor => filledLike(toNode(x), value),
);

/** A second handle on the same values, to dispose apart from the first. Nothing is copied. */
export const clone = op('clone', (x: TensorLike): Tensor => new Tensor(toNode(x)));

/**
 * Converts to `dtype`. Floats are truncated and limited to the integer's range, and NaN gives 0. Between integer
 * dtypes the bits wrap. Any nonzero value is true.
 */
export const cast = op(
  'cast',
  (x: TensorLike, dtype: DType): Tensor =>
    new Tensor(graph.cast(toTensorBeside(x, checkDType(dtype)).node, dtype)),
);

/** `[0, 1, …, count - 1]` as int32. */
export const counting = (count: number): Tensor => new Tensor(graph.iota([count]));

/** Each element's position along one axis of `shape`, as int32. */
export const positionsAlong = (shape: Shape, axis: number): Tensor =>
  new Tensor(graph.coordinates(shape, axis));

/** `start + steps × step`. */
const progression = (start: number, step: number, steps: Node, dtype: DType): Node =>
  graph.map(
    'add',
    graph.map('mul', graph.cast(steps, dtype), graph.constant(step, dtype)),
    graph.constant(start, dtype),
  );

/** `range` of bounds among which is a bigint. It counts in int64. */
function rangeOfLongs(dtype: DType, ...given: (number | bigint | undefined)[]): Tensor {
  const [start, stop, by] = given.map((value, i) =>
    typeof value === 'bigint' || (i === 2 && value == null)
      ? value
      : BigInt(integer(['start', 'stop', 'step'][i], value)),
  ) as [bigint, bigint, bigint | undefined];
  const step = by ?? (stop < start ? -1n : 1n);
  if (step === 0n) throw invalid('step must not be 0.');
  const count = Math.max(Number((stop - start + step - (step > 0n ? 1n : -1n)) / step), 0);
  const last = start + BigInt(Math.max(count - 1, 0)) * step;
  // Each of these throws if its value does not fit.
  const [first, stride] = [start, step, last].map((value) => toNodeOf(value, 'int64'));
  for (const end of [start, last].slice(0, count)) toNodeOf(end, dtype);
  const counted = graph.map('add', graph.map('mul', graph.cast(graph.iota([count]), 'int64'), stride), first);
  return new Tensor(graph.cast(counted, dtype));
}

/** The numbers from `start` up to but not including `stop`. With no `step` it counts up or down by 1. */
export const range = op(
  'range',
  (start: number | bigint, stop: number | bigint, step?: number | bigint, dtype?: DType): Tensor => {
    if (typeof start === 'bigint' || typeof stop === 'bigint' || typeof step === 'bigint')
      return rangeOfLongs(checkDType(dtype ?? 'int64'), start, stop, step);
    dtype ??= 'float32';
    const span = finite('stop', stop) - finite('start', start);
    const stride = finite('step', step ?? (span < 0 ? -1 : 1));
    if (stride === 0) throw invalid('step must not be 0.');
    const count = Math.max(Math.ceil(span / stride), 0);
    for (const value of [start, start + stride, start + (count - 1) * stride].slice(0, count)) {
      if (!fits(value, checkDType(dtype))) throw outOfRange(`the value ${value} does not fit ${dtype}.`);
    }
    if (dtype === 'int64' || dtype === 'float64')
      return new Tensor(progression(start, stride, graph.iota([count]), dtype));
    // Whole numbers are counted as integers, since float32 cannot count past 2^24.
    const whole = isIntegral(dtype) || [start, stride, stop].every((value) => fits(value, 'int32'));
    const counted = whole
      ? progression(start | 0, stride | 0, graph.iota([count]), 'int32')
      : evenlySpaced(start, stride, count);
    return new Tensor(graph.cast(counted, checkDType(dtype)));
  },
);

/** Counts outwards from the value nearest zero, so that no value is the small difference of two large ones. */
function evenlySpaced(start: number, step: number, count: number): Node {
  const origin = step === 0 ? 0 : Math.min(Math.max(Math.round(-start / step), 0), Math.max(count - 1, 0));
  const steps = graph.map('sub', graph.iota([count]), graph.constant(origin, 'int32'));
  const nearest = start + origin * step;
  if (Math.abs(step) * count <= FLOAT32_MAX) return progression(nearest, step, steps, 'float32');
  // A multiple of the step may overflow though the value does not. What still would in quarters is infinite anyway.
  const quarter = (value: number, most: number): number => Math.min(Math.max(value / 4, -most), most);
  const quarters = progression(
    quarter(nearest, FLOAT32_MAX / 2),
    quarter(step, FLOAT32_MAX),
    steps,
    'float32',
  );
  return graph.map('mul', quarters, graph.constant(4, 'float32'));
}

/** `num` evenly spaced numbers from `start` to `stop`, both included. */
export const linspace = op('linspace', (start: number, stop: number, num: number): Tensor => {
  const span = finite('stop', stop) - finite('start', start);
  const last = integer('num', num, 0) - 1;
  const pin = (values: Node, position: number, value: number): Node => {
    const here = graph.map('equal', graph.iota([num]), graph.constant(position, 'int32'));
    return graph.map('where', here, graph.constant(value, 'float32'), values);
  };
  return new Tensor(pin(pin(evenlySpaced(start, last > 0 ? span / last : 0, num), last, stop), 0, start));
});

const onDiagonal = (shape: Shape): Node =>
  graph.map('equal', graph.coordinates(shape, shape.length - 2), graph.coordinates(shape, shape.length - 1));

/** An identity matrix, or one for each position of `batchShape`. */
export const eye = op(
  'eye',
  (
    numRows: number,
    numColumns?: number | null,
    batchShape?: Shape | null,
    dtype: DType = 'float32',
  ): Tensor => {
    const matrix = [integer('numRows', numRows, 0), integer('numColumns', numColumns ?? numRows, 0)];
    return new Tensor(
      graph.cast(onDiagonal([...checkShape(batchShape ?? [], 'batchShape'), ...matrix]), checkDType(dtype)),
    );
  },
);

/** A tensor of shape `[...x.shape, ...x.shape]` with `x` on its diagonal and zeros elsewhere. */
export const diag = op('diag', (x: TensorLike): Tensor => {
  const node = toNode(x);
  const square = [node.size, node.size];
  const rows = graph.broadcast(graph.reshape(node, [node.size]), square);
  const matrix = graph.map('where', onDiagonal(square), rows, graph.constant(0, node.dtype));
  return new Tensor(graph.reshape(matrix, [...node.shape, ...node.shape]));
});

/** Adds a last axis of length `depth`, with `onValue` at each index. An index out of range gives a row of `offValue`. */
export const oneHot = op(
  'oneHot',
  (
    indices: TensorLike,
    depth: number,
    onValue: number = 1,
    offValue: number = 0,
    dtype: DType = 'int32',
  ): Tensor => {
    const node = indices instanceof Tensor ? indices.node : toNodeOf(indices, 'int32');
    if (isInexact(node.dtype))
      throw wrongType(`the indices must be integers, got ${node.dtype}. Use indices.cast('int32').`);
    const shape = [...node.shape, integer('depth', depth, 0)];
    const column = graph.reshape(graph.cast(narrowIndices(node), 'int32'), [...node.shape, 1]);
    const hot = graph.map(
      'equal',
      graph.broadcast(column, shape),
      graph.coordinates(shape, node.shape.length),
    );
    return new Tensor(graph.map('where', hot, scalar(onValue, dtype).node, scalar(offValue, dtype).node));
  },
);
