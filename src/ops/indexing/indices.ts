/**
 * Index operands. A bad index is never silent: one given as JavaScript values throws at the call, and one in a
 * tensor rejects the read of any result that uses it.
 */

import { isInteger, isSigned } from '../../engine/basics/dtype.js';
import { outOfRange, show, wrongType } from '../../engine/basics/errors.js';
import { flattenValues, showPosition } from '../../engine/basics/host-values.js';
import { pickAxes, rowMajor, sliceAxis } from '../../engine/basics/layout.js';
import { type Shape, upTo } from '../../engine/basics/shape.js';
import type { Node } from '../../engine/graph/node.js';
import { fromHost } from '../../engine/graph/node.js';
import { currentOp } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { checked } from '../../primitives/check/index.js';
import { constant } from '../../primitives/constant/index.js';
import { map } from '../../primitives/map/index.js';
import { view } from '../../primitives/view/index.js';
import { narrowIndices } from '../operands.js';

/** What an index is checked against. */
interface Bound {
  readonly length: number;
  /** Whether a negative index counts from the end, as in NumPy's ops. TensorFlow's refuse it. */
  readonly fromEnd: boolean;
  /** Whether it names a gap between entries: `length` is then allowed too, and means after the last. */
  readonly gaps?: boolean;
  /** What is being indexed, as in "axis 1 of shape [3, 4]". */
  readonly describe: () => string;
}

/** The bound for one axis of `shape`. */
export const axisBound = (shape: Shape, axis: number, fromEnd: boolean): Bound => ({
  length: shape[axis],
  fromEnd,
  describe: () => `axis ${axis} of shape ${show(shape)}`,
});

/** Integers given by the user: on the host, where `values` has them, or in a tensor. */
export type Indices = { readonly shape: Shape } & (
  | { readonly values: ArrayLike<number>; readonly node?: undefined }
  | { readonly values?: undefined; readonly node: Node; readonly trusted?: boolean }
);

/** int32 positions that the library worked out itself, which need no check. */
export const trusted = (node: Node): Indices => ({ shape: node.shape, node, trusted: true });

/** Reads an operand that must hold integers. */
export function toIndices(operand: TensorLike, name = 'indices'): Indices {
  if (operand instanceof Tensor) {
    const { node, dtype, shape } = operand;
    if (isInteger(dtype)) return { shape, node: narrowIndices(node) };
    throw wrongType(
      `${name} must be integers, got a ${dtype} tensor of shape ${show(shape)}. Convert it with .cast('int32').`,
    );
  }
  const { shape, values, dtype } = flattenValues(operand);
  if (dtype === 'bool') throw wrongType(`${name} must be integers, got booleans of shape ${show(shape)}.`);
  for (let i = 0; i < values.length; i++) {
    if (!Number.isInteger(values[i])) {
      throw wrongType(
        `${name} must be integers, got ${values[i]}${showPosition(i, shape)}${shape.length ? ` of shape ${show(shape)}` : ''}.`,
      );
    }
  }
  return { shape, values };
}

const endOf = ({ length, gaps }: Bound): number => (gaps ? length + 1 : length);

function outOfBounds(index: string, bound: Bound): string {
  const { length, fromEnd, describe } = bound;
  const allowed = endOf(bound)
    ? `it must be from ${fromEnd ? -length : 0} to ${endOf(bound) - 1}`
    : 'it has no entries';
  return `${index} is out of range for ${describe()}, which has length ${length}: ${allowed}.`;
}

/** One index known on the host, as a position from 0. `where` places it in its array. */
export function resolveIndex(index: number, bound: Bound, where?: () => string): number {
  const position = index < 0 && bound.fromEnd ? index + bound.length : index;
  if (position >= 0 && position < endOf(bound)) return position;
  throw outOfRange(outOfBounds(`index ${index}${where?.() ?? ''}`, bound));
}

/** Host indices as positions from 0. They take turns among `bounds`, as the coordinates in a row do. */
export function resolveAll(values: ArrayLike<number>, shape: Shape, bounds: readonly Bound[]): Int32Array {
  const positions = new Int32Array(values.length);
  let i = 0;
  const where = (): string => showPosition(i, shape);
  for (; i < values.length; i++) positions[i] = resolveIndex(values[i], bounds[i % bounds.length], where);
  return positions;
}

/** A node of positions that are known on the host. */
export const positionsNode = (positions: Int32Array, shape: Shape): Node =>
  shape.length ? fromHost(positions, 'int32', shape) : constant(positions[0], 'int32');

function checkOnDevice(node: Node, bound: Bound): Node {
  if (endOf(bound) === 0 && node.size > 0) throw outOfRange(outOfBounds('every index', bound));
  const name = currentOp();
  const signed = isSigned(node.dtype);
  const wasLong = node.isExtended;
  // Gap -1 is before the last entry, which makes it the second gap from the end.
  const shifts = bound.gaps && signed;
  const errorFor = (bits: number): Error => {
    const index = signed ? (bits | 0) + (shifts && bits >= 2 ** 31 ? 1 : 0) : bits;
    return new RangeError(
      `${name}: ${outOfBounds(`index ${index}${wasLong && Math.abs(index) >= 2 ** 31 - 1 ? ' or beyond' : ''}`, bound)}`,
    );
  };
  const operand = shifts ? map('add', node, map('rightShift', node, constant(31, 'int32'))) : node;
  return checked(operand, { bound: endOf(bound), fromEnd: bound.fromEnd && signed, errorFor });
}

/** Indices as an int32 node whose values lie from 0 to below the bound. */
export function inBounds(indices: Indices, bound: Bound): Node {
  if (indices.values) return positionsNode(resolveAll(indices.values, indices.shape, [bound]), indices.shape);
  return indices.trusted ? indices.node : checkOnDevice(indices.node, bound);
}

/** Rows of coordinates, one for each of `bounds`, as one in-bounds node for each column. */
export function coordinateColumns({ shape, values, node }: Indices, bounds: readonly Bound[]): Node[] {
  const rows = node ?? positionsNode(resolveAll(values, shape, bounds), shape);
  const last = shape.length - 1;
  return bounds.map((bound, i) => {
    const column = view(rows, pickAxes(sliceAxis(rowMajor(shape), last, i, 1), upTo(last)));
    return node ? checkOnDevice(column, bound) : column;
  });
}

/** The positions of the true entries among host values. */
export function truePositions(values: ArrayLike<number>): Int32Array {
  const positions: number[] = [];
  for (let i = 0; i < values.length; i++) if (values[i]) positions.push(i);
  return Int32Array.from(positions);
}
