/** The short spellings that gradients and composed primitives are written in. */

import type { DType } from '../engine/basics/dtype.js';
import { isComplex } from '../engine/basics/dtype.js';
import { pickAxes, rowMajor, sliceAxis } from '../engine/basics/layout.js';
import { collapsed, otherAxes, type Shape } from '../engine/basics/shape.js';
import type { Node } from '../engine/graph/node.js';
import type { ScalarOpName } from '../engine/graph/scalar-ops.js';
import * as graph from './index.js';

/** A node, or a constant that takes the dtype of the nodes beside it. */
export type Term = Node | number;

/** `term` in `shape`. A number gets `dtype`. */
export const filled = (term: Term, shape: Shape, dtype: DType): Node =>
  typeof term === 'number' ? graph.constant(term, dtype, shape) : graph.broadcast(term, shape);

/** A scalar op on terms. Numbers alone are float32. */
export function apply(op: ScalarOpName, ...terms: Term[]): Node {
  const dtype = terms.slice(+(op === 'where')).find((term) => typeof term !== 'number')?.dtype ?? 'float32';
  return graph.map(op, ...terms.map((term) => (typeof term === 'number' ? filled(term, [], dtype) : term)));
}

/** A product in which zero times anything is zero. A bool factor is a mask. */
export function chain(x: Node, factor: Term): Node {
  if (typeof factor === 'number') return factor === 1 ? x : apply('chain', x, factor);
  const dtype = isComplex(factor.dtype) ? factor.dtype : x.dtype;
  return apply('chain', graph.cast(x, dtype), graph.cast(factor, dtype));
}

/** One step of the chain rule. As in TensorFlow, the gradient by a complex number is that by its real part plus i times that by the other. */
export const pulledBack = (gradient: Node, slope: Term): Node =>
  chain(gradient, typeof slope === 'number' ? slope : graph.conj(slope));

/** `term` added to a total that may not have begun. */
export const addTo = (total: Node | undefined, term: Node): Node =>
  total ? apply('add', total, term) : term;

/** `count` entries of one axis, from `start`. */
export const stretch = (x: Node, axis: number, start: number, count = 1): Node =>
  graph.view(x, sliceAxis(rowMajor(x.shape), axis, start, count));

/** `x` with its axes in `order`. */
export const permuted = (x: Node, ...order: number[]): Node =>
  graph.view(x, pickAxes(rowMajor(x.shape), order));

/** Each matrix of `x`, transposed. */
export function transposed(x: Node): Node {
  const column = x.shape.length - 1;
  return permuted(x, ...otherAxes(x.shape, [column - 1]), column - 1);
}

/** For each step along `axis`, the entry of the step before it. The first step gets `first`. */
export function delayed(x: Node, first: Term, axis: number, reverse: boolean): Node {
  const edge = filled(first, collapsed(x.shape, [axis]), x.dtype);
  const rest = stretch(x, axis, +reverse, x.shape[axis] - 1);
  return graph.concat(reverse ? [rest, edge] : [edge, rest], axis);
}

/** `y[t] = a[t] * y[t-1] + b[t]`, from zero. */
export const recurrence = (a: Node, b: Node, axis: number, reverse: boolean): Node =>
  graph.scan({ scanner: 'affine', exclusive: false }, filled(0, [], b.dtype), [a, b], axis, reverse);

/** The entries of the step that a scan along `axis` takes first. */
export const firstStep = (x: Node, axis: number, reverse: boolean): Node =>
  stretch(x, axis, reverse ? x.shape[axis] - 1 : 0);

/** An int32 constant. */
export const int = (value: number, shape?: Shape): Node => graph.constant(value, 'int32', shape);
