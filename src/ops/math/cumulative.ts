/** Cumulative ops and recurrences, in linear work along any axis. */

import { flag, options } from '../../engine/basics/arguments.js';
import { type DType, inexactFor, widen } from '../../engine/basics/dtype.js';
import { invalid, outOfRange, show } from '../../engine/basics/errors.js';
import { replaced } from '../../engine/basics/lists.js';
import { broadcastsTo, collapsed, resolveAxis, type Shape } from '../../engine/basics/shape.js';
import type { Node } from '../../engine/graph/node.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import * as graph from '../../primitives/index.js';
import type { Scanner } from '../../primitives/scan/index.js';
import { positionsAlong } from '../creation/creation.js';
import { floatOp } from '../float-op.js';
import { inCommonShape, toNode } from '../operands.js';
import { operandsFor } from './elementwise.js';
import { equal, isNaN as isNan, logicalNot, where } from './logic.js';

/**
 * A running total along `axis` (0 by default). `exclusive` leaves each element out of its own total, and `reverse`
 * runs from the end.
 */
export type Cumulative = (x: TensorLike, axis?: number, exclusive?: boolean, reverse?: boolean) => Tensor;

function cumulative(name: string, scanner: Scanner, dtypeFor: (dtype: DType) => DType): Cumulative {
  return op(name, (x: TensorLike, axis: number = 0, exclusive: boolean = false, reverse: boolean = false) => {
    const given = toNode(x);
    const node = graph.cast(given, dtypeFor(given.dtype));
    const initial = graph.constant(graph.neutralValue(scanner, node.dtype), node.dtype);
    const rule = { scanner, exclusive: flag('exclusive', exclusive) };
    return new Tensor(
      graph.scan(rule, initial, [node], resolveAxis(axis, node.shape), flag('reverse', reverse)),
    );
  });
}

/** The running sum. uint8 and bool give int32. */
export const cumsum: Cumulative = cumulative('cumsum', 'sum', widen);
/** The running product. uint8 and bool give int32. */
export const cumprod: Cumulative = cumulative('cumprod', 'prod', widen);
/** The running maximum. From a NaN on it is NaN. */
export const cummax: Cumulative = cumulative('cummax', 'max', (dtype) => dtype);
/** The running minimum. From a NaN on it is NaN. */
export const cummin: Cumulative = cumulative('cummin', 'min', (dtype) => dtype);
/** `log(cumsum(exp(x)))`, without overflow. */
export const cumulativeLogsumexp: Cumulative = cumulative('cumulativeLogsumexp', 'logSumExp', inexactFor);

/** The options of `linearRecurrence`. */
export interface RecurrenceOptions {
  /** The axis of time. The default is 0. */
  axis?: number;
  /** The value before the first step, which broadcasts to the shape without `axis`. The default is 0. */
  initial?: TensorLike;
  /** Whether to run from the last step to the first. */
  reverse?: boolean;
}

/** A scan's initial state, laid out with length 1 along `axis` of `shape`. */
export function initialState(initial: Node, shape: Shape, axis: number): Node {
  const across = replaced(shape, axis);
  if (!broadcastsTo(initial.shape, across)) {
    throw invalid(
      `initial has shape ${show(initial.shape)}, which does not broadcast to ${show(across)}: shape ${show(shape)} without axis ${axis}.`,
    );
  }
  return graph.reshape(graph.broadcast(initial, across), collapsed(shape, [axis]));
}

/**
 * `y[t] = a[t] * y[t-1] + b[t]`, with `y[-1] = initial`. `a` and `b` broadcast. The result does not
 * include `initial`, and is finite wherever the plain loop is.
 */
export const linearRecurrence = op(
  'linearRecurrence',
  (a: TensorLike, b: TensorLike, settings?: RecurrenceOptions): Tensor => {
    const { axis = 0, initial = 0, reverse = false } = options(settings, ['axis', 'initial', 'reverse']);
    const operands = operandsFor('float', [a, b, initial]);
    const state = operands.pop() as Node;
    const steps = inCommonShape(operands);
    const { shape } = steps[0];
    const along = resolveAxis(axis, shape);
    const start = initialState(state, shape, along);
    return new Tensor(
      graph.scan({ scanner: 'affine', exclusive: false }, start, steps, along, flag('reverse', reverse)),
    );
  },
);

/** The options of `ewma`. */
export interface EwmaOptions {
  /** Whether a NaN leaves the average as it was. The result is then NaN only before the first number. */
  skipNaN?: boolean;
}

/**
 * The exponentially weighted moving average: `y[0] = x[0]`, then `y[t] = alpha * x[t] + (1 - alpha) * y[t-1]`.
 * `alpha` is a number from 0 to 1, or a tensor that broadcasts to `x`.
 */
export const ewma = floatOp(
  'ewma',
  (x: TensorLike, alpha: TensorLike, axis: number = 0, settings?: EwmaOptions): Tensor => {
    if (typeof alpha === 'number' && !(alpha >= 0 && alpha <= 1))
      throw outOfRange(`alpha must be from 0 to 1, got ${alpha}.`);
    const [values, weight] = operandsFor('float', [x, alpha]).map((node) => new Tensor(node));
    if (!broadcastsTo(weight.shape, values.shape)) {
      throw invalid(
        `alpha has shape ${show(weight.shape)}, which does not broadcast to ${show(values.shape)}.`,
      );
    }
    const along = resolveAxis(axis, values.shape);
    const averaged = (weights: Tensor, items: Tensor): Tensor => {
      const operands = [graph.broadcast(weights.node, values.shape), items.node];
      const rule = { scanner: 'average', exclusive: false } as const;
      return new Tensor(graph.scan(rule, graph.constant(0, values.dtype), operands, along, false));
    };
    if (!flag('skipNaN', options(settings, ['skipNaN']).skipNaN ?? false))
      return averaged(where(equal(positionsAlong(values.shape, along), 0), 1, weight), values);
    const isMissing = isNan(values);
    const seen = cumsum(logicalNot(isMissing), along);
    const averages = averaged(
      where(isMissing, 0, where(equal(seen, 1), 1, weight)),
      where(isMissing, 0, values),
    );
    return where(equal(seen, 0), Number.NaN, averages);
  },
);
