/** The gradients of a function by its arguments. */
import { ArgumentError, show, wrongType } from '../../engine/basics/errors.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { toNode } from '../../ops/operands.js';
import { backward, checkFunction, resultNode } from './backward.js';
import { Tape } from './tape.js';

type Differentiable = (...args: Tensor[]) => Tensor;

function differentiate(
  f: Differentiable,
  args: readonly TensorLike[],
  dy?: TensorLike,
): { value: Tensor; grads: Tensor[] } {
  if (!Array.isArray(args)) throw wrongType(`the arguments for f must come in a list, got ${show(args)}.`);
  const tape = new Tape();
  try {
    const sources = args.map((x) => tape.watch(toNode(x)));
    const y = resultNode(tape.record(() => f(...sources.map((node) => new Tensor(node)))));
    const gradientBy = backward(tape, y, dy);
    const grads = sources.map((source, i) => {
      const found = gradientBy(source, args.length > 1 ? `argument ${i}` : 'its argument');
      if (found instanceof ArgumentError) throw found;
      return found;
    });
    return { value: new Tensor(y), grads };
  } finally {
    tape.close();
  }
}

const transform = <X, R>(name: string, run: (f: Differentiable, x: X, dy?: TensorLike) => R) =>
  op(name, (f: Differentiable) => {
    checkFunction(f);
    return op(name, (x: X, dy?: TensorLike) => run(f, x, dy));
  });

/**
 * The function that gives the gradient of `f` at `x`. `dy` weighs the elements of the result, and is ones by default.
 * The tensors that `f` makes are disposed, as in `tidy`.
 */
export const grad: (f: (x: Tensor) => Tensor) => (x: TensorLike, dy?: TensorLike) => Tensor = transform(
  'grad',
  (f, x: TensorLike, dy) => differentiate(f, [x], dy).grads[0],
);

/** Like `grad`, for a function of several tensors: it takes a list of them, and gives a gradient for each. */
export const grads: (
  f: (...args: Tensor[]) => Tensor,
) => (args: readonly TensorLike[], dy?: TensorLike) => Tensor[] = transform(
  'grads',
  (f, args: readonly TensorLike[], dy) => differentiate(f, args, dy).grads,
);

/** Like `grad`, with the value of `f` too. */
export const valueAndGrad: (
  f: (x: Tensor) => Tensor,
) => (x: TensorLike, dy?: TensorLike) => { value: Tensor; grad: Tensor } = transform(
  'valueAndGrad',
  (f, x: TensorLike, dy) => {
    const { value, grads } = differentiate(f, [x], dy);
    return { value, grad: grads[0] };
  },
);

/** Like `grads`, with the value of `f` too. */
export const valueAndGrads: (
  f: (...args: Tensor[]) => Tensor,
) => (args: readonly TensorLike[], dy?: TensorLike) => { value: Tensor; grads: Tensor[] } = transform(
  'valueAndGrads',
  differentiate,
);
