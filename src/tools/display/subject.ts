/** What the four kinds of tensor have in common when they are shown. */
import { show } from '../../engine/basics/errors.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { NamedTensor } from '../../kinds/named/named-tensor.js';
import { RaggedTensor } from '../../kinds/ragged/ragged-tensor.js';
import { SparseTensor } from '../../kinds/sparse/sparse-tensor.js';

/** A tensor of any kind: dense (or a variable), sparse, ragged or named. */
export type AnyTensor = Tensor | SparseTensor | RaggedTensor | NamedTensor;

/** A tensor of any kind, or values that make one. */
export type AnyTensorLike = AnyTensor | TensorLike;

/** The class of each kind. */
export const tensorKinds = [Tensor, SparseTensor, RaggedTensor, NamedTensor];

/** Whether `value` is a tensor of some kind. */
export const isAnyTensor = (value: unknown): value is AnyTensor =>
  tensorKinds.some((kind) => value instanceof kind);

/** The dense tensor that holds the values of `x`. */
export const valuesOf = (x: AnyTensor): Tensor =>
  x instanceof Tensor ? x : x instanceof NamedTensor ? x.tensor : x.values;

/** The kind, shape and dtype, which a disposed tensor has too. */
export function headingOf(x: AnyTensor): string {
  const { shape, dtype } = valuesOf(x);
  if (x instanceof Tensor)
    return `${'trainable' in x ? 'Variable' : 'Tensor'} shape=${show(shape)} dtype=${dtype}`;
  if (x instanceof SparseTensor)
    return `SparseTensor denseShape=${show(x.denseShape)} dtype=${dtype} nnz=${x.nnz}`;
  const [kind, axes] =
    x instanceof RaggedTensor
      ? ['Ragged', [x.rowCount, 'None', ...shape.slice(1)]]
      : ['Named', x.names.map((name, axis) => `${name}: ${shape[axis]}`)];
  return `${kind}Tensor shape=[${axes.join(', ')}] dtype=${dtype}`;
}
