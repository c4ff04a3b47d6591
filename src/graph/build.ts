/**
 * Makes nodes. Callers have checked the arguments; these functions keep the graph small: an empty result is a
 * constant, and a view of a view is one view wherever a single layout can say it.
 */
import { type DType, dtypes, type TypedArray, widen } from '../core/dtype.js';
import { broadcastLayout, compose, isContiguous, type Layout, rowMajor } from '../core/layout.js';
import { collapsed, replaced, type Shape, sameShape, sizeOf } from '../core/shape.js';
import { Node } from './node.js';
import type {
  Body,
  Combiner,
  IndexCheck,
  Lookup,
  Primitive,
  Reducer,
  Scanner,
  ScanRule,
  ShaderCall,
  WriteMode,
} from './primitive.js';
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
export const checked = (indices: Node, check: IndexCheck, witnesses: readonly Node[] = []): Node =>
  make(indices.shape, 'int32', { kind: 'check', check }, [indices, ...witnesses]);

/** The bits of each value, as uint32. */
export const toBits = (source: Node): Node =>
  source.dtype === 'float32' ? map('bitsOfFloat', source) : cast(source, 'uint32');

/** The values of `dtype` that have these bits. */
export const fromBits = (bits: Node, dtype: DType): Node =>
  dtype === 'float32' ? map('floatOfBits', bits) : cast(bits, dtype);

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

/** The value that changes nothing when it is folded in. */
export function neutralValue(fold: Reducer | Scanner | Combiner, dtype: DType): number {
  if (fold === 'min' || fold === 'argMin') return dtypes[dtype].highest;
  if (fold === 'max' || fold === 'argMax' || fold === 'logSumExp') return dtypes[dtype].lowest;
  return fold === 'prod' || fold === 'mul' ? 1 : 0;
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
export function scatter(mode: WriteMode, base: Node, positions: Node, updates: Node): Node {
  if (updates.size === 0) return base;
  // Atomics work on whole words, so bytes are combined as int32.
  const wide = mode.startsWith('set') ? base.dtype : widen(base.dtype);
  const inputs = [cast(base, wide), positions, cast(updates, wide)];
  return cast(make(base.shape, wide, { kind: 'scatter', mode }, inputs), base.dtype);
}

/** The `count` values that `chosen` marks, in row-major order. `ends` counts them up to the end of each block. */
export const compact = (ends: Node, chosen: Node, values: Node, count: number): Node =>
  make([count], values.dtype, { kind: 'compact' }, [ends, chosen, reshape(values, chosen.shape)]);

/** Joins parts of one dtype along `axis`. */
export function concat(parts: readonly Node[], axis: number): Node {
  const filled = parts.filter((part) => part.size > 0);
  if (filled.length === 1) return filled[0];
  const length = parts.reduce((sum, part) => sum + part.shape[axis], 0);
  return make(replaced(parts[0].shape, axis, length), parts[0].dtype, { kind: 'concat', axis }, filled);
}

/** The same values, which get a buffer of their own however cheap they are to compute. */
export const buffered = (source: Node): Node =>
  underlying(source).storage
    ? source
    : make(source.shape, source.dtype, { kind: 'concat', axis: 0 }, [source]);

/** Runs `body` along `axis` of `operands`, which have one shape. `initial` has the state's parts along axis 0. */
export const loop = (
  body: Body,
  initial: Node,
  operands: readonly Node[],
  axis: number,
  reverse: boolean,
): Node =>
  make([initial.shape[0], ...operands[0].shape], initial.dtype, { kind: 'loop', body, axis, reverse }, [
    initial,
    ...operands,
  ]);

/** `values` in the stable order of `keys` along `axis`. The keys are uint32, below `2 ** bits`. */
export const sort = (keys: Node, values: Node, axis: number, bits = 32): Node =>
  keys.shape[axis] === 1 || bits === 0
    ? values
    : make(values.shape, values.dtype, { kind: 'sort', axis, bits }, [keys, values]);

/** For each needle, how many keys of its row are below it, or with `right` not above it. Both are uint32. */
export const search = (sorted: Node, needles: Node, right: boolean): Node =>
  sorted.size === 0
    ? constant(0, 'int32', needles.shape)
    : make(needles.shape, 'int32', { kind: 'search', right }, [sorted, needles]);

/** The products of matrices that have equal leading axes. */
export function matMul(left: Node, right: Node): Node {
  const shape = [...left.shape.slice(0, -1), ...right.shape.slice(-1)];
  return left.size === 0
    ? constant(0, left.dtype, shape)
    : make(shape, left.dtype, { kind: 'matMul' }, [left, right]);
}

/** Folds the rows of `values` from each split to the next, in a fixed order. An empty segment gives the neutral value. */
export function segments(combiner: Combiner, splits: Node, values: Node): Node {
  const { dtype } = values;
  const shape = [splits.size - 1, ...values.shape.slice(1)];
  if (values.size === 0) return constant(neutralValue(combiner, dtype), dtype, shape);
  return make(shape, dtype, { kind: 'segments', combiner }, [splits, values]);
}

/** `base` after a user's shader has run on it. */
export const custom = (call: ShaderCall, base: Node, inputs: readonly Node[]): Node =>
  make(base.shape, base.dtype, { kind: 'custom', call }, [base, ...inputs.map(underlying)]);
