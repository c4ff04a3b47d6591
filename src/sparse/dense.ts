/** Between sparse and dense tensors. */
import { invalid, show, wrongType } from '../core/errors.js';
import { checkSize } from '../graph/node.js';
import { scatterND } from '../indexing/scatter.js';
import { ones } from '../ops/creation.js';
import { where } from '../ops/logic.js';
import { op } from '../tensor/op.js';
import { toNode } from '../tensor/operands.js';
import type { Tensor, TensorLike } from '../tensor/tensor.js';
import { SparseTensor } from './sparse-tensor.js';

/** The dense tensor, with `defaultValue` (0 by default) wherever nothing is stored. Repeated coordinates add up. */
export const toDense = op('sparse.toDense', (s: SparseTensor, defaultValue: TensorLike = 0): Tensor => {
  if (!(s instanceof SparseTensor)) throw wrongType(`expected a sparse tensor, got ${show(s)}.`);
  checkSize(s.denseShape, s.dtype);
  const summed = scatterND(s.indices, s.values, s.denseShape);
  if (defaultValue === 0) return summed;
  const { shape } = toNode(defaultValue);
  if (shape.length) throw invalid(`defaultValue must be a scalar, got shape ${show(shape)}.`);
  return where(scatterND(s.indices, ones([s.nnz], 'int32'), s.denseShape), summed, defaultValue);
});
