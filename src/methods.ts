/** Makes methods of functions, with their types: `x.add(y)` is `add(x, y)`. */
import { format, printOne } from './display/print.js';
import * as ops from './ops/index.js';
import { concat, stack } from './ops/joining.js';
import { where } from './ops/logic.js';
import * as sparseOps from './sparse/index.js';
import { SparseTensor } from './sparse/sparse-tensor.js';
import { Tensor, type TensorLike } from './tensor/tensor.js';

/** Each function without its first parameter. */
type Methods<Functions> = {
  [Name in keyof Functions]: Functions[Name] extends (self: never, ...rest: infer Rest) => infer Result
    ? (...rest: Rest) => Result
    : never;
};

const displayMethods = {
  /** The text that `print` shows: NumPy's layout, under a line with the shape and dtype. */
  format,
  /** Prints the tensor. Prints come out in the order of their calls, awaited or not. */
  print: printOne,
};

const listOf = (others: Tensor | readonly TensorLike[]): readonly TensorLike[] =>
  Array.isArray(others) ? others : [others as Tensor];

/** The methods whose arguments TensorFlow.js orders differently from the function's. */
const reordered = {
  /** This tensor where `condition` is true, else `other`. */
  where: (x: Tensor, condition: TensorLike, other: TensorLike): Tensor => where(condition, x, other),
  /** Joins this tensor and `others` along an existing axis. */
  concat: (x: Tensor, others: Tensor | readonly TensorLike[], axis?: number): Tensor =>
    concat([x, ...listOf(others)], axis),
  /** Joins this tensor and `others` along a new axis. */
  stack: (x: Tensor, others: Tensor | readonly TensorLike[], axis?: number): Tensor =>
    stack([x, ...listOf(others)], axis),
};

declare module './tensor/tensor.js' {
  interface Tensor extends Methods<typeof ops>, Methods<typeof reordered>, Methods<typeof displayMethods> {
    /** A view with the axes reversed. */
    readonly T: Tensor;
  }
}

declare module './sparse/sparse-tensor.js' {
  interface SparseTensor extends Methods<typeof sparseOps>, Methods<typeof displayMethods> {}
}

function install(target: object, functions: Record<string, unknown>): void {
  for (const [name, fn] of Object.entries(functions)) {
    const value = function (this: unknown, ...rest: unknown[]): unknown {
      return (fn as (...args: unknown[]) => unknown)(this, ...rest);
    };
    Object.defineProperty(target, name, { value, writable: true, configurable: true });
  }
}

install(Tensor.prototype, { ...ops, ...reordered, ...displayMethods });
install(SparseTensor.prototype, { ...sparseOps, ...displayMethods });
Object.defineProperty(Tensor.prototype, 'T', {
  get(this: Tensor): Tensor {
    return ops.transpose(this);
  },
});
