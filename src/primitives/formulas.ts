/** The short spellings that the rules for gradients are written in. */

import { pickAxes, rowMajor, sliceAxis } from '../engine/basics/layout.js';
import { collapsed, otherAxes, type Shape } from '../engine/basics/shape.js';
import type { Node } from '../engine/graph/node.js';
import type { ScalarOpName } from '../engine/graph/scalar-ops.js';
import * as graph from './index.js';

/** A node, or a float32 constant. */
export type Term = Node | number;

/** `term` in `shape`. */
export const filled = (term: Term, shape: Shape): Node =>
  typeof term === 'number' ? graph.constant(term, 'float32', shape) : graph.broadcast(term, shape);

/** A scalar op on terms. */
export const apply = (op: ScalarOpName, ...terms: Term[]): Node =>
  graph.map(op, ...terms.map((term) => (typeof term === 'number' ? filled(term, []) : term)));

/** One step of the chain rule. A bool factor is a mask. */
export const chain = (gradient: Node, factor: Term): Node =>
  factor === 1
    ? gradient
    : apply('chain', gradient, typeof factor === 'number' ? factor : graph.cast(factor, 'float32'));

/** `term` added to a total that may not have begun. */
export const addTo = (total: Node | undefined, term: Node): Node =>
  total ? apply('add', total, term) : term;

/** `count` entries of one axis, from `start`. */
export const stretch = (x: Node, axis: number, start: number, count = 1): Node =>
  graph.view(x, sliceAxis(rowMajor(x.shape), axis, start, count));

/** Each matrix of `x`, transposed. */
export function transposed(x: Node): Node {
  const column = x.shape.length - 1;
  return graph.view(x, pickAxes(rowMajor(x.shape), [...otherAxes(x.shape, [column - 1]), column - 1]));
}

/** For each step along `axis`, the entry of the step before it. The first step gets `first`. */
export function delayed(x: Node, first: Term, axis: number, reverse: boolean): Node {
  const edge = filled(first, collapsed(x.shape, [axis]));
  const rest = stretch(x, axis, +reverse, x.shape[axis] - 1);
  return graph.concat(reverse ? [rest, edge] : [edge, rest], axis);
}

/** `y[t] = a[t] * y[t-1] + b[t]`, from zero. */
export const recurrence = (a: Node, b: Node, axis: number, reverse: boolean): Node =>
  graph.scan({ scanner: 'affine', exclusive: false }, filled(0, []), [a, b], axis, reverse);

/** The entries of the step that a scan along `axis` takes first. */
export const firstStep = (x: Node, axis: number, reverse: boolean): Node =>
  stretch(x, axis, reverse ? x.shape[axis] - 1 : 0);

/** An int32 constant. */
export const int = (value: number, shape?: Shape): Node => graph.constant(value, 'int32', shape);
