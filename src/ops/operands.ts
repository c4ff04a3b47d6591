/** Turns what users pass to ops into nodes, and settles the dtype and shape in which operands meet. */

import { isOptions } from '../engine/basics/arguments.js';
import { type DType, isExtended, isInexact, isInteger, isPacked, promote } from '../engine/basics/dtype.js';
import { outOfRange, show } from '../engine/basics/errors.js';
import { type FlatValues, firstMisfit, flattenValues, toTypedArray } from '../engine/basics/host-values.js';
import { broadcastShapes, type Shape } from '../engine/basics/shape.js';
import { checkSize, fromHost, Node } from '../engine/graph/node.js';
import { Tensor, type TensorLike } from '../engine/tensor/tensor.js';
import { constant } from '../primitives/constant/index.js';
import { cast, mapBasic } from '../primitives/map/basic.js';
import { broadcast } from '../primitives/view/index.js';

/** The largest finite float32. */
export const FLOAT32_MAX = 3.4028234663852886e38;

/** The largest finite value of a float dtype, or of a part of a complex one. */
export const largestFinite = (dtype: DType): number =>
  dtype === 'float16' ? 65504 : dtype === 'float64' ? Number.MAX_VALUE : FLOAT32_MAX;

/** A node with a copy of host values. A scalar becomes a constant, and so needs no buffer. */
export function hostNode(flat: FlatValues, dtype: DType = flat.dtype ?? 'float32', shape = flat.shape): Node {
  if (shape.length === 0) {
    if (isInexact(dtype)) return constant(flat.values[0], dtype);
    const words = toTypedArray(flat, dtype);
    return constant(words.length > 1 ? [...words] : words[0], dtype);
  }
  checkSize(shape, dtype);
  return fromHost(toTypedArray(flat, dtype), dtype, shape);
}

/** The node of one operand, in its own dtype. */
export const toNode = (x: TensorLike): Node => (x instanceof Tensor ? x.node : hostNode(flattenValues(x)));

/** One operand as a tensor. A tensor is returned as it is. */
export const toTensor = (x: TensorLike): Tensor => (x instanceof Tensor ? x : new Tensor(toNode(x)));

/** One operand as a tensor, if it has at least `count` axes. */
export function toTensorWithAxes(x: TensorLike, count: number): Tensor {
  const given = toTensor(x);
  if (given.rank >= count) return given;
  throw outOfRange(`expected rank ${count} or more, got shape ${show(given.shape)}.`);
}

/** One operand in `dtype`. A tensor is cast; host values must fit. */
export const toNodeOf = (x: TensorLike, dtype: DType): Node =>
  x instanceof Tensor ? cast(x.node, dtype) : hostNode(flattenValues(x), dtype);

/** Whether `dtype` has integers that float32 would round. */
export const outgrowsFloat = (dtype: DType): boolean => isInteger(dtype) && !isPacked(dtype);

/** A tensor's node, or host values that have not been rounded to a dtype yet. */
export type Operand = Node | FlatValues;

/** One operand, with nothing rounded. */
export const toOperand = (x: TensorLike): Operand => (x instanceof Tensor ? x.node : flattenValues(x));

/**
 * Operands in their common dtype, after `adjust` has had its say. Plain numbers adopt the dtype of the others if
 * they fit it, and make it float32 if not. With no others they are `plain`.
 */
export function meet(
  parsed: readonly Operand[],
  adjust: (dtype: DType) => DType = (dtype) => dtype,
  plain: DType = 'float32',
): Node[] {
  // A float anywhere settles it, even between int32 and uint32.
  let common = parsed.find(({ dtype }) => dtype && isInexact(dtype))?.dtype;
  for (let i = 0; i < parsed.length; i++) {
    const { dtype } = parsed[i];
    if (dtype && dtype !== common) common = common ? promote(common, dtype) : dtype;
  }
  const wanted = adjust(common ?? plain);
  const allFit = parsed.every((x) => x.dtype || firstMisfit(x as FlatValues, wanted) < 0);
  const dtype = allFit ? wanted : 'float32';
  return parsed.map((x) => (x instanceof Node ? cast(x, dtype) : hostNode(x, dtype)));
}

/** `meet`, for operands as users pass them. */
export const inCommonDType = (
  operands: readonly TensorLike[],
  adjust?: (dtype: DType) => DType,
  plain?: DType,
): Node[] => meet(operands.map(toOperand), adjust, plain);

/** One operand as a tensor, to go with others of `dtype`. Host values then keep the digits that an extended dtype has. */
export const toTensorBeside = (x: TensorLike, dtype: DType): Tensor =>
  x instanceof Tensor || !isExtended(dtype)
    ? toTensor(x)
    : new Tensor(meet([constant(0, dtype), toOperand(x)])[1]);

/** Whether `x` is a float64 tensor. */
export const isDouble = (x: unknown): boolean => x instanceof Tensor && x.dtype === 'float64';

/** An operand that multiplies or divides `others`, and need not share their dtype. Beside a float64 it is not rounded. */
export const toTensorToScale = (x: TensorLike, ...others: unknown[]): Tensor =>
  others.some(isDouble) ? new Tensor(meet([constant(0, 'float64'), toOperand(x)])[1]) : toTensor(x);

/** An optional operand and the options after it, which take its place if it is left out. */
export const operandAndOptions = <T extends object>(
  x: TensorLike | T | null | undefined,
  settings: T | undefined,
): [TensorLike | undefined, T | undefined] =>
  isOptions(x) && !settings ? [undefined, x as T] : [(x ?? undefined) as TensorLike | undefined, settings];

/** Nodes broadcast to their common shape. */
export function inCommonShape(nodes: readonly Node[], what?: string): Node[] {
  const shape: Shape = broadcastShapes(
    nodes.map((node) => node.shape),
    what,
  );
  return nodes.map((node) => broadcast(node, shape));
}

/** Integers in one word. An int64 beyond int32 becomes the end of that range, which is out of every bound too. */
export function narrowIndices(node: Node): Node {
  if (node.dtype !== 'int64') return node;
  const [lowest, highest] = [-(2 ** 31), 2 ** 31 - 1].map((end) => constant(end, 'int64'));
  return mapBasic('int32', mapBasic('minimum', mapBasic('maximum', node, lowest), highest));
}
