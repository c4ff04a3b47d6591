/**
 * `y[i] = Σ x[start + i + j] × taps[j]` along the last axis, with `start` in its params. The inputs have equal leading axes. Terms beyond
 * the ends of `x` are left out and not taken as zeros, which would carry a NaN among the taps to every result.
 */

import { isExtended } from '../../engine/basics/dtype.js';
import { flipAxis, rowMajor } from '../../engine/basics/layout.js';
import { inserted, replaced } from '../../engine/basics/lists.js';
import type { Node } from '../../engine/graph/node.js';
import type { Program, Store } from '../../engine/plan/program.js';
import { rowsOf } from '../../engine/plan/space.js';
import { expanding } from '../composite.js';
import { makeNode } from '../constant/index.js';
import { apply } from '../formulas.js';
import * as graph from '../index.js';
import type { Primitive } from '../primitive.js';
import { eachManyTimes } from '../primitive.js';
import { runCorrelation } from './cpu.js';
import { excerpt, framesOf, lengthOf, sumInParts } from './sums.js';
import { MOST_TAPS } from './tuning.js';
import { launchCorrelation } from './webgpu.js';

/** The groups of each program are rows and steps. */
export interface CorrelationSpec {
  readonly start: number;
  readonly signal: Program;
  readonly taps: Program;
  readonly store: Store;
}

/** The same as a reduction, for many taps or an extended dtype. */
function composed(node: Node<number>, x: Node, taps: Node): Node {
  const { params: start, shape } = node;
  const [last, width] = [shape.length - 1, lengthOf(taps)];
  const reach = shape[last] + width - 1;
  const signal = graph.buffered(excerpt(x, start, reach));
  const factors = graph.reshape(graph.buffered(taps), inserted(taps.shape, last, 1));
  return sumInParts(shape[last], taps.size, last, (first, count) => {
    const frames = framesOf(signal, count, width, 1, first);
    const products = apply('mul', frames, graph.broadcast(factors, frames.shape));
    if (start >= 0 && start + reach <= lengthOf(x)) return products;
    const places = graph.broadcast(framesOf(graph.iota([reach]), count, width, 1, first), frames.shape);
    const isInside = apply('less', graph.cast(apply('add', places, start), 'uint32'), lengthOf(x));
    return apply('where', isInside, products, 0);
  });
}

const correlationPrimitive: Primitive<number, CorrelationSpec> = {
  name: 'correlation',
  key: String,
  cost: ({ inputs }) => lengthOf(inputs[1]),
  expansion: (node) =>
    isExtended(node.dtype) || lengthOf(node.inputs[1]) > MOST_TAPS
      ? expanding((x, taps) => composed(node, x, taps))
      : undefined,
  fusion: { kind: 'algorithm', takesEpilogue: true, loads: eachManyTimes },
  kernels(node, newKernel) {
    const builder = newKernel();
    const last = node.shape.length - 1;
    const [signal, taps] = node.inputs.map((input) => builder.load([input], rowsOf(input, last)));
    const spec: CorrelationSpec = {
      start: node.params,
      signal,
      taps,
      store: builder.store(rowsOf(node, last)),
    };
    return [builder.finish(correlationPrimitive, 'correlation', spec)];
  },
  webgpu: launchCorrelation,
  cpu: runCorrelation,
  accumulates: true,
  gradient({ params: start, inputs: [x, taps], g }, { conj }) {
    const flipped = graph.view(conj(taps), flipAxis(rowMajor(taps.shape), taps.shape.length - 1));
    return [
      correlation(g, flipped, 1 - lengthOf(taps) - start, lengthOf(x)),
      correlation(conj(x), g, start, lengthOf(taps)),
    ];
  },
};

/** `count` results for each row, each of which must have a term. */
export const correlation = (x: Node, taps: Node, start: number, count: number): Node =>
  makeNode(correlationPrimitive, start, replaced(x.shape, x.shape.length - 1, count), x.dtype, [x, taps]);
