/** Installs the ways to look at a tensor as methods. */

import { readWatchers } from '../engine/runtime/read.js';
import { checkNumerics } from '../tools/debug/check-numerics.js';
import { type Description, describe } from '../tools/debug/describe.js';
import { keepEdges } from '../tools/display/edges.js';
import { type HTMLOptions, mimeBundle, toHTML } from '../tools/display/html.js';
import type { PrintOptions } from '../tools/display/options.js';
import { format, printOne, tap, textAtOnce } from '../tools/display/print.js';
import { type AnyTensor, tensorKinds } from '../tools/display/subject.js';
import { install } from './install.js';

/** The methods that every kind of tensor has for looking at it. `Kind` is not `this`, as a variable gives a tensor. */
interface Displayable<Kind> {
  /** The text that `print` shows: NumPy's layout, under a line with the shape and dtype. */
  format(options?: PrintOptions): Promise<string>;
  /** Prints the tensor. Prints come out in the order of their calls, awaited or not. TensorFlow.js's `verbose` is ignored. */
  print(options?: PrintOptions | boolean): Promise<void>;
  /** Prints the tensor after `label`, and returns it. */
  tap(label?: string): this;
  /** The range, mean and spread of the finite values, and counts of NaN, infinities and zeros. */
  describe(): Promise<Description>;
  /** A table, heat map, image or sparsity plot, as HTML. */
  toHTML(options?: HTMLOptions): Promise<string>;
  /** The text of `format` if the CPU can quickly compute it, else the shape and dtype. It never throws. */
  toString(): string;
  /** The same values. If one is NaN or infinite, reading any result made from them fails with `message`. */
  checkNumerics(message?: string): Kind;
}

declare module '../engine/tensor/tensor.js' {
  interface Tensor extends Displayable<Tensor> {}
}

declare module '../kinds/sparse/sparse-tensor.js' {
  interface SparseTensor extends Displayable<SparseTensor> {}
}

declare module '../kinds/ragged/ragged-tensor.js' {
  interface RaggedTensor extends Displayable<RaggedTensor> {}
}

declare module '../kinds/named/named-tensor.js' {
  interface NamedTensor extends Displayable<NamedTensor> {}
}

readWatchers.push(keepEdges);

/** Deno's console honours Node's hook too. */
const hooks = {
  'nodejs.util.inspect.custom': textAtOnce,
  'Jupyter.display': mimeBundle,
};

for (const { prototype } of tensorKinds) {
  install(prototype, { format, print: printOne, tap, describe, toHTML, checkNumerics, toString: textAtOnce });
  for (const [name, hook] of Object.entries(hooks)) {
    Object.defineProperty(prototype, Symbol.for(name), {
      configurable: true,
      value(this: AnyTensor) {
        return hook(this);
      },
    });
  }
}
