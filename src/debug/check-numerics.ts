import { show, wrongType } from '../core/errors.js';
import { showPosition } from '../core/host-values.js';
import { type AnyTensor, type AnyTensorLike, isAnyTensor, valuesOf } from '../display/subject.js';
import { ensure } from '../indexing/ensure.js';
import { NamedTensor } from '../named/named-tensor.js';
import { clone } from '../ops/creation.js';
import { isFinite as isFiniteValue, logicalNot } from '../ops/logic.js';
import { RaggedTensor } from '../ragged/ragged-tensor.js';
import { withValues } from '../sparse/pattern.js';
import { SparseTensor } from '../sparse/sparse-tensor.js';
import { op } from '../tensor/op.js';
import { toTensor } from '../tensor/operands.js';
import type { Tensor, TensorLike } from '../tensor/tensor.js';

/** The values of `x`. If one is NaN or infinite, reading any result made from them fails with `message`. */
export const checkNumerics = op('checkNumerics', (x: AnyTensorLike, message: string = ''): AnyTensor => {
  if (typeof message !== 'string') throw wrongType(`message must be a string, got ${show(message)}.`);
  const values = isAnyTensor(x) ? valuesOf(x) : toTensor(x);
  const { shape } = values;
  const what = x instanceof SparseTensor || x instanceof RaggedTensor ? 'the stored values' : 'a tensor';
  const explain = (position: number, value: number): string =>
    `${message && `${message}: `}found ${value}${showPosition(position, shape)} in ${what} of shape ${show(shape)}.`;
  const checked =
    values.dtype === 'float32' && values.size
      ? ensure(values, logicalNot(isFiniteValue(values)), [values], explain)
      : clone(values);
  if (x instanceof SparseTensor) return withValues(x, checked);
  if (x instanceof RaggedTensor) return new RaggedTensor(checked, clone(x.rowSplits), x.longest);
  return x instanceof NamedTensor ? new NamedTensor(checked, x.axes) : checked;
}) as <T extends AnyTensorLike>(x: T, message?: string) => T extends TensorLike ? Tensor : T;
