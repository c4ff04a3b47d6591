/** The ways to get a tensor's text, and to log it. */
import { show } from '../core/errors.js';
import { handlesIn } from '../tensor/handle.js';
import type { TensorLike } from '../tensor/tensor.js';
import { type PrintOptions, resolvePrintOptions } from './options.js';
import { plainText } from './plain.js';
import { readAs, readAtOnce } from './reading.js';
import { type AnyTensor, headingOf, isAnyTensor } from './subject.js';

const render = (op: string, given: AnyTensor | TensorLike, settings?: PrintOptions): Promise<string> =>
  readAs(op, given, (x) => plainText(x, resolvePrintOptions(settings)));

/** The text that `print` shows: NumPy's layout, under a line with the shape and dtype. */
export const format = (x: AnyTensor | TensorLike, settings?: PrintOptions): Promise<string> =>
  render('format', x, settings);

/** What stands in for the text of a tensor whose values cannot be read. */
export const failureText = (x: AnyTensor, error: unknown): string =>
  `${headingOf(x)}\n(${handlesIn(x).some((part) => part.isDisposed) ? 'disposed' : ((error as Error)?.message ?? error)})`;

/** The text of `x` if the CPU can quickly compute it, else how to get it. It never throws. */
export function textAtOnce(x: AnyTensor): string {
  try {
    return (
      readAtOnce(plainText(x, resolvePrintOptions())) ??
      `${headingOf(x)}\n(the values are not on the host: use await x.print())`
    );
  } catch (error) {
    return failureText(x, error);
  }
}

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
export const printOne = (x: AnyTensor, settings?: PrintOptions): Promise<void> =>
  logInOrder([render('print', x, settings)]);

/** Like `console.log`, with the values of each tensor. Prints come out in the order of their calls, awaited or not. */
export const print = (...values: unknown[]): Promise<void> =>
  logInOrder(values.map((value) => (isAnyTensor(value) ? render('print', value) : value)));

/** Prints `x` after `label`, and returns it. Nobody awaits the print, so a failure is printed too. */
export function tap<T extends AnyTensor>(x: T, label?: string): T {
  if (label !== undefined && typeof label !== 'string')
    throw new TypeError(`tap: the label must be a string, got ${show(label)}.`);
  const text = render('tap', x).catch((error) => failureText(x, error));
  logInOrder(label ? [`${label}:`, text] : [text]);
  return x;
}
