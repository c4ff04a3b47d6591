/** Between sparse and dense tensors. */
import { invalid, show } from '../../engine/basics/errors.js';
import type { Shape } from '../../engine/basics/shape.js';
import { checkSize } from '../../engine/graph/node.js';
import { asyncOp, op, type Stages } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { cast, clone, zeros } from '../../ops/creation/creation.js';
import { unravel } from '../../ops/indexing/coordinates.js';
import { takeAt } from '../../ops/indexing/gather.js';
import { toIndices } from '../../ops/indexing/indices.js';
import { findTrue } from '../../ops/indexing/masks.js';
import { scatterAt } from '../../ops/indexing/scatter.js';
import { inCommonDType, toTensor } from '../../ops/operands.js';
import { broadcastTo, flatten, reshape } from '../../ops/shapes/views.js';
import { checkDenseShape, fromCoordinates } from './construct.js';
import { assemble, columnsOf, factsOf, flatPositions, toSparse } from './pattern.js';
import { toWidenable } from './repeats.js';
import type { SparseTensor } from './sparse-tensor.js';

/** The row-major position of each entry in the dense tensor, which is refused if it cannot exist. */
export function densePositions(s: SparseTensor): Tensor {
  checkSize(s.denseShape, s.dtype);
  return flatPositions(columnsOf(s), s.denseShape, s.nnz);
}

/** The dense tensor, with `defaultValue` (0 by default) wherever nothing is stored. Repeated coordinates add up. */
export const toDense = op('sparse.toDense', (s: SparseTensor, defaultValue: TensorLike = 0): Tensor => {
  const own = toSparse(s);
  const positions = densePositions(own);
  const [common, filler] = inCommonDType([own.values, defaultValue]).map((node) => new Tensor(node));
  const values = common.dtype === own.dtype ? common : cast(toWidenable(own).values, common.dtype);
  if (filler.rank) throw invalid(`defaultValue must be a scalar, got shape ${show(filler.shape)}.`);
  const base = broadcastTo(filler, own.denseShape);
  if (factsOf(own).unique) return scatterAt('setDistinct', base, positions, values);
  const cleared = defaultValue === 0 ? base : scatterAt('set', base, positions, zeros([], values.dtype));
  return scatterAt('add', cleared, positions, values);
});

/** The nonzero values of `x`, NaN included, in row-major order. */
export const fromDense = asyncOp('sparse.fromDense', function* (x: TensorLike): Stages<SparseTensor> {
  const source = clone(x);
  const shape = checkDenseShape(source.shape);
  const positions = yield* findTrue(cast(source, 'bool'));
  return assemble(unravel(positions, shape), takeAt(flatten(source), positions), shape, {
    sortedAxes: shape.length,
    unique: true,
  });
});

/**
 * TensorFlow.js's op: a tensor of `outputShape` with `sparseValues`, or one value for all, at `sparseIndices`. The indices
 * are one position, a vector of positions, or rows of coordinates.
 */
export const sparseToDense = op(
  'sparseToDense',
  (
    sparseIndices: TensorLike,
    sparseValues: TensorLike,
    outputShape: Shape,
    defaultValue: TensorLike = 0,
  ): Tensor => {
    const shape = checkDenseShape(outputShape, 'outputShape');
    const given = toIndices(sparseIndices, 'sparseIndices');
    const [count = 1, rank = 1] = given.shape;
    const values = toTensor(sparseValues);
    if (
      given.shape.length > 2 ||
      rank !== shape.length ||
      values.rank > 1 ||
      (values.rank === 1 && values.size !== count)
    ) {
      throw invalid(
        `indices of shape ${show(given.shape)} and values of shape ${show(values.shape)} are not entries of shape ${show(shape)}.`,
      );
    }
    const rows = given.node
      ? toIndices(reshape(new Tensor(given.node), [count, rank]))
      : { ...given, shape: [count, rank] };
    return toDense(fromCoordinates(rows, broadcastTo(values, [count]), shape), defaultValue);
  },
);
