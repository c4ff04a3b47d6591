/** The basic reductions. Each takes any set of axes, and all of them by default. */

import { flag } from '../../engine/basics/arguments.js';
import { widen } from '../../engine/basics/dtype.js';
import { invalid, show } from '../../engine/basics/errors.js';
import { type Axes, otherAxes, resolveAxes, resolveAxis, sizeOf } from '../../engine/basics/shape.js';
import type { Node } from '../../engine/graph/node.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import * as graph from '../../primitives/index.js';
import type { Reducer } from '../../primitives/reduce/basic.js';
import { reducePlainly } from '../../primitives/reduce/basic.js';
import { floatOp } from '../float-op.js';
import { toNode } from '../operands.js';

/** A reduction over `axis`. With `keepDims` the reduced axes stay, with length 1, so that the result broadcasts. */
export type Reduction = (x: TensorLike, axis?: Axes, keepDims?: boolean) => Tensor;

/** Defines a reduction by a function that keeps the reduced axes. `count` is the number of values in each result. */
export function reduction<Rest extends unknown[] = []>(
  name: string,
  keeping: (x: Tensor, axes: number[], count: number, ...rest: Rest) => Tensor,
): (x: TensorLike, axis?: Axes, keepDims?: boolean, ...rest: Rest) => Tensor {
  return floatOp(name, (x: TensorLike, axis?: Axes, keepDims: boolean = false, ...rest: Rest) => {
    const node = toNode(x);
    const { shape } = node;
    const axes = resolveAxes(axis, shape);
    const kept = keeping(new Tensor(node), axes, sizeOf(axes.map((i) => shape[i])), ...rest);
    return flag('keepDims', keepDims)
      ? kept
      : new Tensor(
          graph.reshape(
            kept.node,
            otherAxes(shape, axes).map((i) => shape[i]),
          ),
        );
  });
}

/** Applies a reducer, keeping the axes. */
export const fold = (reducer: Reducer, node: Node, axes: readonly number[]): Tensor =>
  new Tensor(graph.reduce(reducer, node, axes));

function pick(reducer: Reducer, x: Tensor, axes: readonly number[], count: number): Tensor {
  if (count === 0)
    throw invalid(`there is no value to pick along axes ${show(axes)} of the empty shape ${show(x.shape)}.`);
  return fold(reducer, x.node, axes);
}

/** The sum. uint8 and bool give int32. */
export const sum: Reduction = reduction(
  'sum',
  (x, axes) => new Tensor(reducePlainly('sum', graph.cast(x.node, widen(x.dtype)), axes)),
);
/** The product. uint8 and bool give int32. */
export const prod: Reduction = reduction('prod', (x, axes) =>
  fold('prod', graph.cast(x.node, widen(x.dtype)), axes),
);
/** The smallest value; NaN if there is one. */
export const min: Reduction = reduction('min', (x, axes, count) => pick('min', x, axes, count));
/** The largest value; NaN if there is one. */
export const max: Reduction = reduction('max', (x, axes, count) => pick('max', x, axes, count));
/** Whether every value is nonzero. */
export const all: Reduction = reduction('all', (x, axes) => fold('min', graph.cast(x.node, 'bool'), axes));
/** Whether any value is nonzero. */
export const any: Reduction = reduction('any', (x, axes) => fold('max', graph.cast(x.node, 'bool'), axes));
/** The number of nonzero values, as int32. */
export const countNonzero: Reduction = reduction('countNonzero', (x, axes) =>
  sum(new Tensor(graph.cast(x.node, 'bool')), axes, true),
);

function extremePosition(reducer: 'argMin' | 'argMax'): (x: TensorLike, axis?: number) => Tensor {
  const over = reduction(reducer, (x, axes, count) => pick(reducer, x, axes, count));
  return op(reducer, (x: TensorLike, axis: number = 0) => {
    const node = toNode(x);
    return over(new Tensor(node), node.shape.length === 0 && axis === 0 ? [] : resolveAxis(axis, node.shape));
  });
}

/** The position of the smallest value along `axis` (0 by default): the first of equals, or the first NaN. */
export const argMin = extremePosition('argMin');
/** The position of the largest value along `axis` (0 by default): the first of equals, or the first NaN. */
export const argMax = extremePosition('argMax');
