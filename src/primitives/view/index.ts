/** A layout over the row-major positions of its one input. A view of a view is one view if one layout can describe it. */

import type { Layout } from '../../engine/basics/layout.js';
import { broadcastLayout, compose, isContiguous, rowMajor } from '../../engine/basics/layout.js';
import type { Shape } from '../../engine/basics/shape.js';
import { sameShape, sizeOf } from '../../engine/basics/shape.js';
import { Node, underlying } from '../../engine/graph/node.js';
import { constant, constantPrimitive } from '../constant/index.js';
import { runWrite } from '../elementwise/cpu.js';
import type { WriteSpec } from '../elementwise/kernel.js';
import { writeItself } from '../elementwise/kernel.js';
import { launchWrite } from '../elementwise/webgpu.js';
import type { Primitive } from '../primitive.js';
import { noKey } from '../primitive.js';

/** A view that could not be merged with the view under it costs divisions. */
const isNested = ({ inputs }: Node): boolean => inputs[0].is(viewPrimitive);

/** See the file's header. */
export const viewPrimitive: Primitive<Layout, WriteSpec> = {
  name: 'view',
  layoutOf: (layout) => layout,
  key: noKey,
  cost: (node) => (isNested(node) ? 4 : 0),
  fusion: {
    kind: 'elementwise',
    reads: (node) => (underlying(node) === node ? node.params : 'own'),
    isFree: (node) => !isNested(node),
    emit: ({ inputs, params }, builder, place) => builder.valueThrough(inputs[0], place, params),
  },
  kernels: writeItself,
  webgpu: launchWrite,
  cpu: runWrite,
  accumulates: false,
  gradient: (pull, calculus) => calculus.viewGradient(pull, calculus),
};

/** Reads `source` through a layout over its row-major positions. */
export function view(source: Node, layout: Layout): Node {
  const { dtype } = source;
  if (source.is(constantPrimitive)) return constant(source.params, dtype, layout.shape);
  if (sizeOf(layout.shape) === 0) return constant(0, dtype, layout.shape);
  if (sameShape(layout.shape, source.shape) && isContiguous(layout)) return source;
  const composed = source.is(viewPrimitive) && compose(layout, source.params);
  return composed
    ? view(source.inputs[0], composed)
    : new Node(layout.shape, dtype, viewPrimitive, layout, [source]);
}

/** The same elements in another shape. */
export const reshape = (source: Node, shape: Shape): Node => view(source, rowMajor(shape));

/** Repeats `source` to fill `shape`. */
export function broadcast(source: Node, shape: Shape): Node {
  if (sameShape(source.shape, shape)) return source;
  if (source.is(constantPrimitive)) return constant(source.params, source.dtype, shape);
  // A view is stretched as it is, which saves composing two layouts.
  return source.is(viewPrimitive)
    ? view(source.inputs[0], broadcastLayout(source.params, shape))
    : view(source, broadcastLayout(rowMajor(source.shape), shape));
}

/** The elements of `source` laid along one axis of `shape`, and repeated along the others. */
export const alongAxis = (source: Node, shape: Shape, axis: number): Node =>
  view(source, { shape, strides: shape.map((_, other) => (other === axis ? 1 : 0)), offset: 0 });
