import { isInexact } from '../../engine/basics/dtype.js';
import { show, wrongType } from '../../engine/basics/errors.js';
import { showPosition } from '../../engine/basics/host-values.js';
import { op } from '../../engine/tensor/op.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { NamedTensor } from '../../kinds/named/named-tensor.js';
import { RaggedTensor } from '../../kinds/ragged/ragged-tensor.js';
import { withValues } from '../../kinds/sparse/pattern.js';
import { SparseTensor } from '../../kinds/sparse/sparse-tensor.js';
import { clone } from '../../ops/creation/creation.js';
import { ensure } from '../../ops/indexing/ensure.js';
import { isFinite as isFiniteValue, logicalNot } from '../../ops/math/logic.js';
import { toTensor } from '../../ops/operands.js';
import { type AnyTensor, type AnyTensorLike, isAnyTensor, valuesOf } from '../display/subject.js';

/** The values of `x`. If one is NaN or infinite, reading any result made from them fails with `message`. */
export const checkNumerics = op('checkNumerics', (x: AnyTensorLike, message: string = ''): AnyTensor => {
  if (typeof message !== 'string') throw wrongType(`message must be a string, got ${show(message)}.`);
  const values = isAnyTensor(x) ? valuesOf(x) : toTensor(x);
  const { shape } = values;
  const what = x instanceof SparseTensor || x instanceof RaggedTensor ? 'the stored values' : 'a tensor';
  const explain = (position: number, value: number): string =>
    `${message && `${message}: `}found ${value}${showPosition(position, shape)} in ${what} of shape ${show(shape)}.`;
  const checked =
    isInexact(values.dtype) && values.size
      ? ensure(values, logicalNot(isFiniteValue(values)), [values], explain)
      : clone(values);
  if (x instanceof SparseTensor) return withValues(x, checked);
  if (x instanceof RaggedTensor) return new RaggedTensor(checked, clone(x.rowSplits), x.longest);
  return x instanceof NamedTensor ? new NamedTensor(checked, x.axes) : checked;
}) as <T extends AnyTensorLike>(x: T, message?: string) => T extends TensorLike ? Tensor : T;
