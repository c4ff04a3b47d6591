/** The public ways to look at tensors, and their methods. */
import { SparseTensor } from '../sparse/sparse-tensor.js';
import { install, type Methods } from '../tensor/install.js';
import { Tensor } from '../tensor/tensor.js';
import { format, printOne } from './print.js';

export { type PrintOptions, setPrintOptions } from './options.js';
export { format, print } from './print.js';

const displayMethods = {
  /** The text that `print` shows: NumPy's layout, under a line with the shape and dtype. */
  format,
  /** Prints the tensor. Prints come out in the order of their calls, awaited or not. */
  print: printOne,
};

declare module '../tensor/tensor.js' {
  interface Tensor extends Methods<typeof displayMethods> {}
}

declare module '../sparse/sparse-tensor.js' {
  interface SparseTensor extends Methods<typeof displayMethods> {}
}

install(Tensor.prototype, displayMethods);
install(SparseTensor.prototype, displayMethods);
