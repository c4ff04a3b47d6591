/** Non-maximum suppression, with TensorFlow.js's arguments and indices. */

import { flag, integer, real } from '../../engine/basics/arguments.js';
import { isComplex, type TypedArray } from '../../engine/basics/dtype.js';
import { invalid, outOfRange, show, wrongType } from '../../engine/basics/errors.js';
import { bitsOfFloat, floatOfBits } from '../../engine/basics/words.js';
import { readByStalling, readNow } from '../../engine/runtime/read.js';
import { asyncOp, currentOp, op, type Stages } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import * as graph from '../../primitives/index.js';
import { suppress } from '../../primitives/suppression/index.js';
import { cast, clone, counting, positionsAlong, scalar, tensor, zeros } from '../creation/creation.js';
import { takeAt } from '../indexing/gather.js';
import { abs, add, maximum, minimum } from '../math/arithmetic.js';
import { equal, greater, less, logicalAnd, logicalNot, logicalOr, where } from '../math/logic.js';
import { max } from '../math/reduction.js';
import { toTensor } from '../operands.js';
import { keysOf, sortBy } from '../order/keys.js';
import { flatten, reshape, reverse, stored, stretchOf, unstack } from '../shapes/views.js';
import { type SuppressionLimits, suppressSoftly } from './soft-suppression.js';

/** The areas of larger boxes could overflow. */
const LARGEST_COORDINATE = 1e18;

/** The arguments that every form starts with. A box is `[y1, x1, y2, x2]`: any two opposite corners, in any unit. */
type Arguments = [
  boxes: TensorLike,
  scores: TensorLike,
  maxOutputSize: number,
  iouThreshold?: number,
  scoreThreshold?: number,
];

/** The checked boxes, and their order. */
interface RankedBoxes extends SuppressionLimits {
  /** For each box, its two least coordinates and then its two greatest. */
  readonly corners: Tensor;
  readonly scores: Tensor;
  /** The boxes whose scores are high enough, best first, and then -1. */
  readonly order: Tensor;
  /** For each box its position, or if it competes and has a bad coordinate, that plus the number of boxes. */
  readonly positions: Tensor;
}

function fraction(name: string, value: number): number {
  if (real(name, value) >= 0 && value <= 1) return value;
  throw outOfRange(`${name} must be from 0 to 1, got ${value}.`);
}

/** The greatest float32 that is not above `x`. Another float32 is above both or neither. */
function roundedDown(x: number): number {
  const nearest = Math.fround(x);
  return nearest > x ? floatOfBits(bitsOfFloat(nearest) - Math.sign(x)) : nearest;
}

const badBox = (index: number): string =>
  `box ${index} has a coordinate that is NaN or beyond ±${LARGEST_COORDINATE.toExponential()}.`;

/** A result that stays on the device has its boxes checked there. Any other must not: a read that stalls cannot wait for such a check. */
function rankBoxes(
  staysOnDevice: boolean,
  ...[given, givenScores, maxOutputSize, iouThreshold, threshold]: Arguments
): RankedBoxes {
  const [boxes, scores] = [given, givenScores].map(toTensor).map((x) => {
    if (isComplex(x.dtype)) throw wrongType('expected real boxes and scores, got complex64.');
    return clone(cast(x, 'float32'));
  });
  const [count] = scores.shape;
  if (scores.rank !== 1 || `${boxes.shape}` !== `${count},4`)
    throw invalid(
      `expected shapes [n, 4] and [n] for boxes and scores, got ${show(boxes.shape)} and ${show(scores.shape)}.`,
    );
  const most =
    maxOutputSize === Infinity ? count : Math.min(integer('maxOutputSize', maxOutputSize, 0), count);
  const scoreThreshold = real('scoreThreshold', threshold ?? -Infinity);

  const competes = greater(scores, roundedDown(scoreThreshold));
  const isSound = unstack(less(abs(boxes), LARGEST_COORDINATE), 1).reduce((all, each) =>
    logicalAnd(all, each),
  );
  const name = currentOp();
  const errorFor = (bits: number): Error => new RangeError(`${name}: ${badBox(bits - count)}`);
  const positions = where(
    logicalOr(isSound, logicalNot(competes)),
    counting(count),
    add(counting(count), count),
  );
  const indices = staysOnDevice
    ? new Tensor(graph.checked(positions.node, { bound: count, fromEnd: false, errorFor }))
    : counting(count);

  const pairs = reshape(boxes, [count, 2, 2]);
  const [isFirst, opposite] = [equal(positionsAlong(pairs.shape, 1), 0), reverse(pairs, 1)];
  return {
    corners: reshape(where(isFirst, minimum(pairs, opposite), maximum(pairs, opposite)), [count, 4]),
    scores,
    positions,
    order: sortBy(keysOf(scores, true), 0, stored(where(competes, indices, -1))),
    most,
    iouThreshold: fraction('iouThreshold', iouThreshold ?? 0.5),
    scoreThreshold,
  };
}

/** The indices that are kept, then zeros, and last their count. */
function packedResultOf({ corners, order, most, iouThreshold }: RankedBoxes): Tensor {
  if (most === 0) return zeros([1], 'int32');
  const ranked = takeAt(corners, maximum(order, 0));
  return new Tensor(suppress(order.node, stored(ranked).node, most, iouThreshold));
}

/** Reads `tensors`, and throws if a box is bad. */
function* readChecked({ positions }: RankedBoxes, ...tensors: Tensor[]): Stages<TypedArray[]> {
  const { size } = positions;
  const [[last], ...values] = yield [size ? max(positions) : scalar(-1), ...tensors];
  if (last >= size) throw outOfRange(badBox(last - size));
  return values;
}

function* indicesOf(ranking: RankedBoxes): Stages<Tensor> {
  const [packed] = yield* readChecked(ranking, packedResultOf(ranking));
  return tensor(packed.subarray(0, packed[ranking.most]));
}

const plain = (...args: Arguments): Stages<Tensor> => indicesOf(rankBoxes(false, ...args));

function* withScore(
  boxes: TensorLike,
  scores: TensorLike,
  maxOutputSize: number,
  iouThreshold?: number,
  scoreThreshold?: number,
  softNmsSigma?: number,
): Stages<{ selectedIndices: Tensor; selectedScores: Tensor }> {
  const ranking = rankBoxes(false, boxes, scores, maxOutputSize, iouThreshold, scoreThreshold);
  const sigma = fraction('softNmsSigma', softNmsSigma ?? 0);
  if (sigma === 0) {
    const selectedIndices = yield* indicesOf(ranking);
    return { selectedIndices, selectedScores: takeAt(ranking.scores, selectedIndices) };
  }
  const [order, corners, values] = yield* readChecked(
    ranking,
    ranking.order,
    flatten(ranking.corners),
    ranking.scores,
  );
  const kept = suppressSoftly(order, corners, values, ranking, sigma);
  return {
    selectedIndices: tensor(Int32Array.from(kept, ({ index }) => index)),
    selectedScores: tensor(Float32Array.from(kept, ({ score }) => score)),
  };
}

function* padded(
  boxes: TensorLike,
  scores: TensorLike,
  maxOutputSize: number,
  iouThreshold?: number,
  scoreThreshold?: number,
  padToMaxOutputSize: boolean = false,
): Stages<{ selectedIndices: Tensor; validOutputs: Tensor }> {
  const pads = flag('padToMaxOutputSize', padToMaxOutputSize);
  const ranking = rankBoxes(pads, boxes, scores, maxOutputSize, iouThreshold, scoreThreshold);
  if (!pads) {
    const selectedIndices = yield* indicesOf(ranking);
    return { selectedIndices, validOutputs: scalar(selectedIndices.size, 'int32') };
  }
  const [packed, { most }] = [packedResultOf(ranking), ranking];
  return {
    selectedIndices: stretchOf(packed, 0, 0, most),
    validOutputs: reshape(stretchOf(packed, 0, most), []),
  };
}

function readAtOnce({ node }: Tensor): TypedArray {
  const values = readNow(node) ?? readByStalling(node);
  if (values) return values;
  throw invalid(
    `the boxes or scores are on the GPU, and cannot be had without waiting. Use await ${currentOp()}Async, or image.nonMaxSuppressionPadded with padToMaxOutputSize.`,
  );
}

/** An op of stages that reads as `dataSync` does. */
const stallingOp = <A extends unknown[], R>(
  name: string,
  fn: (...args: A) => Stages<R>,
): ((...args: A) => R) =>
  op(name, (...args: A): R => {
    const stages = fn(...args);
    let next = stages.next();
    while (!next.done) next = stages.next(next.value.map(readAtOnce));
    return next.value;
  });

/**
 * The indices of up to `maxOutputSize` boxes, best first, that score above `scoreThreshold` and overlap no better one by
 * `iouThreshold` (0.5 by default) or more. It works where `dataSync` does.
 */
export const nonMaxSuppression = stallingOp('image.nonMaxSuppression', plain);

/** `nonMaxSuppression`, which waits for its result and so works anywhere. */
export const nonMaxSuppressionAsync = asyncOp('image.nonMaxSuppressionAsync', plain);

/**
 * `nonMaxSuppression`, with the scores. With `softNmsSigma`, a lesser overlap multiplies a score by `exp(-iou² / (2 sigma))`; the
 * boxes are then read back and chosen on the host.
 */
export const nonMaxSuppressionWithScore = stallingOp('image.nonMaxSuppressionWithScore', withScore);

/** `nonMaxSuppressionWithScore`, which waits for its result and so works anywhere. */
export const nonMaxSuppressionWithScoreAsync = asyncOp('image.nonMaxSuppressionWithScoreAsync', withScore);

/**
 * `nonMaxSuppression`, with the count. With `padToMaxOutputSize`, zeros fill the indices up to `maxOutputSize` or the number of
 * boxes, and nothing is read back.
 */
export const nonMaxSuppressionPadded = stallingOp('image.nonMaxSuppressionPadded', padded);

/** `nonMaxSuppressionPadded`, which works anywhere without the padding too. */
export const nonMaxSuppressionPaddedAsync = asyncOp('image.nonMaxSuppressionPaddedAsync', padded);
