/** TensorFlow.js's rarer random ops. */

import { finite, flag, integer } from '../../engine/basics/arguments.js';
import { type DType, dtypes, isInteger } from '../../engine/basics/dtype.js';
import { invalid, show } from '../../engine/basics/errors.js';
import { flattenValues } from '../../engine/basics/host-values.js';
import { checkShape, type Shape, sizeOf } from '../../engine/basics/shape.js';
import { saturate } from '../../engine/graph/rounding.js';
import { callBack, op } from '../../engine/tensor/op.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { cast, tensor } from '../creation/creation.js';
import { ensure } from '../indexing/ensure.js';
import { takeInLanes } from '../indexing/take.js';
import { abs, add, div, mul, pow, round, square, sub } from '../math/arithmetic.js';
import { cumsum } from '../math/cumulative.js';
import {
  greater,
  greaterEqual,
  isFinite as isFiniteValue,
  less,
  logicalAnd,
  logicalNot,
} from '../math/logic.js';
import { log } from '../math/math.js';
import { argMax } from '../math/reduction.js';
import { softmax } from '../math/reductions/softmax.js';
import { upperBound } from '../order/search.js';
import { type RandomDType, randomDType, randomNormal, randomUniform, type Seed } from '../random/random.js';
import { expandDims, reshape, split } from '../shapes/views.js';
import { ofRank } from './ranks.js';

/** `randomNormal` with mean 0 and standard deviation 1. */
export const randomStandardNormal = op(
  'randomStandardNormal',
  (shape: Shape, dtype?: RandomDType, seed?: Seed): Tensor => randomNormal(shape, 0, 1, dtype, seed),
);

/** A tensor with the result of one call of `randFunction` in each element. */
export const rand = op('rand', (shape: Shape, randFunction: () => number, dtype?: DType): Tensor => {
  if (typeof randFunction !== 'function') throw invalid(`expected a function, got ${show(randFunction)}.`);
  const values = Array.from({ length: sizeOf(checkShape(shape)) }, () => callBack(randFunction));
  if (dtype !== 'int32') return tensor(values, shape, dtype ?? 'float32');
  // As `cast` would, but without the float32 in between.
  const { lowest, highest } = dtypes[dtype];
  const flat = flattenValues(values).values;
  return tensor(
    Int32Array.from(flat, (value) => saturate(value, lowest, highest)),
    shape,
  );
});

/** Draws `numSamples` int32 classes for a vector of logits, or each row of them. If `normalized` they are probabilities. */
export const multinomial = op(
  'multinomial',
  (logits: TensorLike, numSamples: number, seed?: Seed, normalized: boolean = false): Tensor => {
    const given = ofRank(logits, 1, 2);
    const classes = integer('the number of classes', given.shape.at(-1), 2);
    const weights = flag('normalized', normalized) ? given : softmax(given);
    const [edges, sum] = split(cumsum(weights, -1), [-1, 1], -1);
    const usable = logicalAnd(logicalAnd(greater(sum, 0), isFiniteValue(sum)), greaterEqual(weights, 0));
    const rule = normalized
      ? 'probabilities must be finite, at least 0 and not all 0'
      : 'the largest logit must be finite';
    const total = ensure(
      sum,
      logicalNot(usable),
      [],
      (position) => `${rule} in each row, which fails in row ${Math.floor(position / classes)}.`,
    );
    const shape = [...given.shape.slice(0, -1), integer('numSamples', numSamples, 0)];
    return upperBound(edges, mul(randomUniform(shape, 0, 1, 'float32', seed), total));
  },
);

/** Over 95% of candidates are accepted, so all of six fail for about one value in 10^8. */
const GAMMA_CANDIDATES = 6;

/** Gamma-distributed values of shape parameter `alpha` and scale `beta`. For an integer dtype they are rounded. */
export const randomGamma = op(
  'randomGamma',
  (shape: Shape, alpha: number, beta: number = 1, dtype?: RandomDType, seed?: Seed): Tensor => {
    if (Math.min(finite('alpha', alpha), finite('beta', beta)) <= 0)
      throw invalid(`alpha and beta must be above 0, got ${alpha} and ${beta}.`);
    const size = sizeOf(checkShape(shape));
    const uniform = (columns: number): Tensor =>
      sub(1, randomUniform([size, columns], 0, 1, 'float32', `${seed ?? Math.random()}/${columns}`));
    // Marsaglia and Tsang's method. It needs alpha of at least 1, so a smaller one draws for alpha + 1 and scales down.
    const d = alpha + (alpha < 1 ? 2 / 3 : -1 / 3);
    const normal = randomNormal([size, GAMMA_CANDIDATES], 0, 1, 'float32', seed);
    const cube = pow(add(div(normal, Math.sqrt(9 * d)), 1), 3);
    const bound = add(div(square(normal), 2), mul(add(sub(1, cube), log(cube)), d));
    const accepted = argMax(less(log(uniform(GAMMA_CANDIDATES)), bound), 1);
    const drawn = mul(takeInLanes(abs(cube), expandDims(accepted, 1), 1), d * beta);
    const values = reshape(alpha < 1 ? mul(drawn, pow(uniform(1), 1 / alpha)) : drawn, shape);
    const type = randomDType(dtype);
    return cast(isInteger(type) ? round(values) : values, type);
  },
);
