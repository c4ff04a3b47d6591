/**
 * Makes nodes. Callers have checked the arguments; these functions keep the graph small: an empty result is a
 * constant, and a view of a view is one view wherever a single layout can say it.
 */
import { type DType, dtypes, type TypedArray } from '../core/dtype.js';
import { broadcastLayout, compose, isContiguous, type Layout, rowMajor } from '../core/layout.js';
import { collapsed, replaced, type Shape, sameShape, sizeOf } from '../core/shape.js';
import { Node } from './node.js';
import type { Combiner, IndexCheck, Lookup, Primitive, Reducer, ScanRule } from './primitive.js';
import { type ScalarOpName, scalarOps } from './scalar-ops.js';
import { Storage } from './storage.js';

/** A gather's source and indices must fit one kernel's bindings on any device. */
const MAX_LOOKUPS = 3;

function make(shape: Shape, dtype: DType, primitive: Primitive, inputs: readonly Node[]): Node {
  return sizeOf(shape) === 0 ? constant(0, dtype, shape) : new Node(shape, dtype, primitive, inputs);
}

/** Wraps values, which the node now owns. */
export const fromHost = (values: TypedArray, dtype: DType, shape: Shape): Node =>
  new Node(shape, dtype).settle(new Storage(dtype, values.length, values));

/** One value throughout. It reaches a kernel as a uniform. */
export const constant = (value: number, dtype: DType, shape: Shape = []): Node =>
  new Node(shape, dtype, { kind: 'constant', value: dtype === 'float32' ? Math.fround(value) : value + 0 });

/** Each element's row-major position, as int32. */
export const iota = (shape: Shape): Node => make(shape, 'int32', { kind: 'iota' }, []);

/** Reads `source` through a layout over its row-major positions. */
export function view(source: Node, layout: Layout): Node {
  const { primitive, dtype } = source;
  if (primitive.kind === 'constant') return constant(primitive.value, dtype, layout.shape);
  if (sizeOf(layout.shape) === 0) return constant(0, dtype, layout.shape);
  if (sameShape(layout.shape, source.shape) && isContiguous(layout)) return source;
  const composed = primitive.kind === 'view' && compose(layout, primitive.layout);
  return composed
    ? view(source.inputs[0], composed)
    : new Node(layout.shape, dtype, { kind: 'view', layout }, [source]);
}

/** The same elements in another shape. */
export const reshape = (source: Node, shape: Shape): Node => view(source, rowMajor(shape));

/** Repeats `source` to fill `shape`. */
export function broadcast(source: Node, shape: Shape): Node {
  if (source.shape === shape) return source;
  if (source.primitive.kind === 'constant') return constant(source.primitive.value, source.dtype, shape);
  return sameShape(source.shape, shape)
    ? source
    : view(source, broadcastLayout(rowMajor(source.shape), shape));
}

/** The elements of `source` laid along one axis of `shape`, and repeated along the others. */
export const alongAxis = (source: Node, shape: Shape, axis: number): Node =>
  view(source, { shape, strides: shape.map((_, other) => (other === axis ? 1 : 0)), offset: 0 });

/** Each element's coordinate along one axis of `shape`, as int32. */
export const coordinates = (shape: Shape, axis: number): Node => alongAxis(iota([shape[axis]]), shape, axis);

/** The node whose storage holds exactly the elements of `node`, in order: itself, or what it reshapes. */
export function underlying(node: Node): Node {
  const { primitive, inputs } = node;
  const isReshape =
    primitive.kind === 'view' && inputs[0].size === node.size && isContiguous(primitive.layout);
  return isReshape ? inputs[0] : node;
}

/** A scalar op on operands of one dtype. Scalars are broadcast to the shape of the rest. */
export function map(op: ScalarOpName, ...operands: Node[]): Node {
  const { shape } = operands.find((operand) => operand.shape.length > 0) ?? operands[0];
  const dtype = scalarOps[op].result ?? operands[operands.length - 1].dtype;
  const inputs = operands.map((operand) => broadcast(operand, shape));
  return make(shape, dtype, { kind: 'map', op }, inputs);
}

/** Converts to `dtype`. */
export const cast = (source: Node, dtype: DType): Node =>
  source.dtype === dtype ? source : map(dtype, source);

/** Integer `indices` as in-range int32. The check runs in whichever kernel computes them. */
export const checked = (indices: Node, check: IndexCheck): Node =>
  make(indices.shape, 'int32', { kind: 'check', check }, [indices]);

/** A lookup with its indices, which have the shape of the result. */
export interface IndexedLookup extends Lookup {
  readonly indices: Node;
}

/** `Σ indices × stride`: how far the lookups move each element. */
export function displacement(lookups: readonly IndexedLookup[]): Node {
  return lookups
    .map(({ indices, stride }) => (stride === 1 ? indices : map('mul', indices, constant(stride, 'int32'))))
    .reduce((sum, term) => map('add', sum, term));
}

/** A view whose positions also move with the values of indices. */
export function gather(source: Node, layout: Layout, lookups: readonly IndexedLookup[]): Node {
  if (lookups.length === 0) return view(source, layout);
  const all =
    lookups.length > MAX_LOOKUPS
      ? [{ indices: displacement(lookups), stride: 1, bound: source.size }]
      : lookups;
  const primitive: Primitive = {
    kind: 'gather',
    layout,
    lookups: all.map(({ stride, bound }) => ({ stride, bound })),
  };
  return make(layout.shape, source.dtype, primitive, [source, ...all.map(({ indices }) => indices)]);
}

/** The value that changes nothing when `reducer` folds it in. */
export function neutralValue(reducer: Reducer, dtype: DType): number {
  if (reducer === 'min' || reducer === 'argMin') return dtypes[dtype].highest;
  if (reducer === 'max' || reducer === 'argMax') return dtypes[dtype].lowest;
  return reducer === 'prod' ? 1 : 0;
}

/** Folds `axes`, which stay in the shape with length 1. */
export function reduce(reducer: Reducer, source: Node, axes: readonly number[]): Node {
  const shape = collapsed(source.shape, axes);
  const dtype = reducer === 'argMin' || reducer === 'argMax' ? 'int32' : source.dtype;
  if (source.size === 0) return constant(neutralValue(reducer, dtype), dtype, shape);
  return new Node(shape, dtype, { kind: 'reduce', reducer, axes: [...axes].sort((a, b) => a - b) }, [source]);
}

/** Runs `rule` along `axis` of `operands`, which have one shape, from the state `initial`. */
export function scan(
  rule: ScanRule,
  initial: Node,
  operands: readonly Node[],
  axis: number,
  reverse: boolean,
): Node {
  const { shape } = operands[0];
  const start = broadcast(initial, collapsed(shape, [axis]));
  return make(shape, initial.dtype, { kind: 'scan', rule, axis, reverse }, [start, ...operands]);
}

/** `base` with each update joined in at its row-major position. A negative position drops its update. */
export function scatter(combiner: Combiner, base: Node, positions: Node, updates: Node): Node {
  if (updates.size === 0) return base;
  // Atomics work on whole words, so bytes are combined as int32.
  const wide = base.bytes === base.size ? 'int32' : base.dtype;
  const inputs = [cast(base, wide), positions, cast(updates, wide)];
  return cast(make(base.shape, wide, { kind: 'scatter', combiner }, inputs), base.dtype);
}

/** Joins parts of one dtype along `axis`. */
export function concat(parts: readonly Node[], axis: number): Node {
  const filled = parts.filter((part) => part.size > 0);
  if (filled.length === 1) return filled[0];
  const length = parts.reduce((sum, part) => sum + part.shape[axis], 0);
  return make(replaced(parts[0].shape, axis, length), parts[0].dtype, { kind: 'concat', axis }, filled);
}
