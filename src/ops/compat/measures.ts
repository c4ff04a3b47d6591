/** TensorFlow.js's ops that measure or compare values. */
import { flag, integer } from '../../engine/basics/arguments.js';
import { isInteger } from '../../engine/basics/dtype.js';
import { invalid } from '../../engine/basics/errors.js';
import type { Axes } from '../../engine/basics/shape.js';
import { asyncOp, op, type Stages } from '../../engine/tensor/op.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { cast, clone, ones } from '../creation/creation.js';
import { takeAt } from '../indexing/gather.js';
import { findTrue } from '../indexing/masks.js';
import { scatterND } from '../indexing/scatter.js';
import { add, div, mul, pow, sub } from '../math/arithmetic.js';
import { equal, logicalNot } from '../math/logic.js';
import { any } from '../math/reduction.js';
import { norm } from '../math/reductions/norms.js';
import { toTensor } from '../operands.js';
import { isin } from '../order/search.js';
import { topk } from '../order/sort.js';
import { stack } from '../shapes/joining.js';
import { expandDims } from '../shapes/views.js';
import { ofRank } from './ranks.js';
import { ensureShape } from './shapes.js';

/** The square root of the sum of squares. */
export const euclideanNorm = op(
  'euclideanNorm',
  (x: TensorLike, axis?: Axes, keepDims?: boolean): Tensor => norm(x, 'euclidean', axis, keepDims),
);

/** `v + (x - v) * (1 - decay)`. With `zeroDebias`, the default, the change is divided by `1 - decay ** step`. */
export const movingAverage = op(
  'movingAverage',
  (
    v: TensorLike,
    x: TensorLike,
    decay: TensorLike,
    step?: TensorLike,
    zeroDebias: boolean = true,
  ): Tensor => {
    const average = toTensor(v);
    const change = mul(sub(ensureShape(x, average.shape), average), sub(1, decay));
    if (!flag('zeroDebias', zeroDebias)) return add(average, change);
    if (step == null) throw invalid(`zeroDebias needs a step, got ${step}.`);
    return add(average, div(change, sub(1, pow(decay, step))));
  },
);

/** Whether each target is the position of one of the `k` largest predictions along the last axis. */
export const inTopKAsync = asyncOp(
  'inTopKAsync',
  function* (predictions: TensorLike, targets: TensorLike, k: number = 1): Stages<Tensor> {
    const { indices } = topk(predictions, integer('k', k, 1));
    if (indices.rank < 2) throw invalid('predictions must have at least two axes, got a vector.');
    const found = any(equal(indices, expandDims(ensureShape(targets, indices.shape.slice(0, -1)), -1)), -1);
    // There is no size to wait for: only TensorFlow.js's signature makes this a promise.
    yield [];
    return found;
  },
);

/** The values of vector `x` that are not in vector `y`, in their order, and their positions in `x`. */
export const setdiff1dAsync = asyncOp('setdiff1dAsync', function* (x: TensorLike, y: TensorLike): Stages<
  [Tensor, Tensor]
> {
  const source = clone(ofRank(x, 1));
  ofRank(y, 1);
  // As they were given, since a tensor of host values has rounded them.
  const positions = yield* findTrue(logicalNot(isin(x, y)));
  return [takeAt(source, positions), positions];
});

/** The int32 count of each pair of a label (the row) and a prediction (the column). */
export const confusionMatrix = op(
  'math.confusionMatrix',
  (labels: TensorLike, predictions: TensorLike, numClasses: number): Tensor => {
    const given = stack([ofRank(labels, 1), predictions], 1);
    const pairs = isInteger(given.dtype) ? given : cast(given, 'int32');
    return scatterND(pairs, ones([pairs.shape[0]], 'int32'), [
      integer('numClasses', numClasses, 1),
      numClasses,
    ]);
  },
);
