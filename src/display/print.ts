/** Tensors as text. */
import type { TypedArray } from '../core/dtype.js';
import { attribute, show } from '../core/errors.js';
import { read } from '../runtime/execute.js';
import { SparseTensor } from '../sparse/sparse-tensor.js';
import { toNode } from '../tensor/operands.js';
import { Tensor, type TensorLike } from '../tensor/tensor.js';
import { type Excerpt, excerptOf } from './excerpt.js';
import { spellNumbers } from './numbers.js';
import { type PrintOptions, resolvePrintOptions } from './options.js';
import { layOut } from './text.js';

/** A heading, and the labelled tensors under it. */
function outline(
  x: TensorLike | SparseTensor,
): [heading: string, parts: [label: string, part: TensorLike][]] {
  if (x instanceof SparseTensor) {
    const heading = `SparseTensor denseShape=${show(x.denseShape)} dtype=${x.dtype} nnz=${x.nnz}`;
    return [
      heading,
      [
        ['indices: ', x.indices],
        ['values:  ', x.values],
      ],
    ];
  }
  const { shape, dtype } = toNode(x);
  return [`Tensor shape=${show(shape)} dtype=${dtype}`, [['', x]]];
}

async function render(op: string, x: TensorLike | SparseTensor, settings?: PrintOptions): Promise<string> {
  try {
    const options = resolvePrintOptions(settings);
    const [heading, parts] = outline(x);
    const excerpts = parts.map(([, part]) => excerptOf(toNode(part), options));
    const text = (excerpt: Excerpt, values: TypedArray, label: string): string =>
      label +
      layOut(
        spellNumbers(values, excerpt.node.dtype, options.precision),
        excerpt,
        options.lineWidth,
        label.length,
      );
    const values = await read(excerpts.map(({ node }) => node));
    return [heading, ...parts.map(([label], i) => text(excerpts[i], values[i], label))].join('\n');
  } catch (error) {
    throw attribute(op, error);
  }
}

/** The text that `print` shows: NumPy's layout, under a line with the shape and dtype. */
export const format = (x: TensorLike | SparseTensor, settings?: PrintOptions): Promise<string> =>
  render('format', x, settings);

let latestPrint: Promise<unknown> = Promise.resolve();

/** Joins neighbouring strings with a space as `console.log` would, but not at the start of a line. */
function joinLines(pieces: readonly unknown[]): unknown[] {
  const joined: unknown[] = [];
  for (const piece of pieces) {
    const last = joined.at(-1);
    if (typeof piece !== 'string' || typeof last !== 'string') joined.push(piece);
    else joined[joined.length - 1] = last + (last.endsWith('\n') ? '' : ' ') + piece;
  }
  return joined;
}

/** Logs `pieces` once they are ready and every earlier print is out. */
function logInOrder(pieces: readonly unknown[]): Promise<void> {
  const ready = Promise.all(pieces);
  const logged = Promise.allSettled([latestPrint, ready]).then(async () =>
    console.log(...joinLines(await ready)),
  );
  latestPrint = logged.then(undefined, () => {});
  return logged;
}

/** Prints one tensor. Prints come out in the order of their calls, awaited or not. */
export const printOne = (x: Tensor | SparseTensor, settings?: PrintOptions): Promise<void> =>
  logInOrder([render('print', x, settings)]);

/** Like `console.log`, with the values of each tensor. Prints come out in the order of their calls, awaited or not. */
export function print(...values: unknown[]): Promise<void> {
  return logInOrder(
    values.map((value) =>
      value instanceof Tensor || value instanceof SparseTensor ? render('print', value) : value,
    ),
  );
}
