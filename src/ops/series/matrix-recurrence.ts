/** Recurrences whose state is a short vector. */

import { flag, options } from '../../engine/basics/arguments.js';
import { isComplex } from '../../engine/basics/dtype.js';
import { invalid, outOfRange, show, wrongType } from '../../engine/basics/errors.js';
import { broadcastShapes, broadcastsTo, type Shape, sizeOf } from '../../engine/basics/shape.js';
import type { Node } from '../../engine/graph/node.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import * as graph from '../../primitives/index.js';
import { matrixScan } from '../../primitives/recurrence/index.js';
import { workingDType } from '../float-op.js';
import { operandsFor } from '../math/elementwise.js';

/** A run of larger matrices would not fit a workgroup's memory. */
const LARGEST_STATE = 8;

/** The options of `matrixRecurrence`. */
export interface MatrixRecurrenceOptions {
  /** The state before the first step, which broadcasts to `[…, d]`. The default is 0. */
  initial?: TensorLike;
  /** Whether to run from the last step to the first. */
  reverse?: boolean;
}

/**
 * `y[t] = a[t] · y[t-1] + b[t]`, in parallel along the steps. `a` is `[…, T, d, d]` or one matrix, `b` is `[…, T, d]`, and `d` is
 * at most 8. The axes before `d` broadcast.
 */
export const matrixRecurrence = op(
  'matrixRecurrence',
  (a: TensorLike, b: TensorLike, settings?: MatrixRecurrenceOptions): Tensor => {
    const { initial = 0, reverse = false } = options(settings, ['initial', 'reverse']);
    const [matrices, vectors, start] = operandsFor('float', [a, b, initial]);
    const { dtype } = vectors;
    const size = vectors.shape.at(-1) as number;
    const shapes = `${show(matrices.shape)} and ${show(vectors.shape)}`;
    if (isComplex(dtype))
      throw wrongType(
        'expected real values, got complex64. Give the real and imaginary parts entries of their own.',
      );
    if (vectors.shape.length < 2 || `${matrices.shape.slice(-2)}` !== `${size},${size}`)
      throw invalid(`a must have shape […, T, d, d] or [d, d], and b […, T, d], got ${shapes}.`);
    if (size > LARGEST_STATE) throw outOfRange(`d must be at most ${LARGEST_STATE}, got shapes ${shapes}.`);
    const leading = broadcastShapes(
      [matrices.shape.slice(0, -2), vectors.shape.slice(0, -1)],
      () => `in shapes ${shapes}, the leading axes`,
    );
    const [batch, steps] = [leading.slice(0, -1), leading.slice(-1)];
    if (!broadcastsTo(start.shape, [...batch, size]))
      throw invalid(
        `initial has shape ${show(start.shape)}, which does not broadcast to ${show([...batch, size])}.`,
      );

    const inRows = (x: Node, own: Shape): Node =>
      graph.reshape(graph.broadcast(graph.cast(x, workingDType(dtype)), [...batch, ...own]), [
        sizeOf(batch),
        ...own,
      ]);
    const states = matrixScan(
      { reverse: flag('reverse', reverse), varies: matrices.size > size * size },
      inRows(start, [size]),
      inRows(matrices, [...steps, size, size]),
      inRows(vectors, [...steps, size]),
    );
    return new Tensor(graph.cast(graph.reshape(states, [...leading, size]), dtype));
  },
);
