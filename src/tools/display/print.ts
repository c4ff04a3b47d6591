/** The ways to get a tensor's text, and to log it. */
import { show } from '../../engine/basics/errors.js';
import { handlesIn } from '../../engine/tensor/handle.js';
import { type PrintOptions, resolvePrintOptions } from './options.js';
import { plainText } from './plain.js';
import { readAs, readAtOnce } from './reading.js';
import { type AnyTensor, type AnyTensorLike, headingOf, isAnyTensor } from './subject.js';

const render = (op: string, given: AnyTensorLike, settings?: PrintOptions): Promise<string> =>
  readAs(op, given, (x) => plainText(x, resolvePrintOptions(settings)));

/** The text that `print` shows: NumPy's layout, under a line with the shape and dtype. */
export const format = (x: AnyTensorLike, settings?: PrintOptions): Promise<string> =>
  render('format', x, settings);

/** What stands in for the text of a tensor whose values cannot be read. */
export const failureText = (x: AnyTensor, error: unknown): string =>
  `${headingOf(x)}\n(${/the tensor is disposed/.test(`${error}`) ? 'disposed' : ((error as Error)?.message ?? error)})`;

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
  // With more to follow, `console.log` would take the text for a format.
  if (joined.length > 1 && typeof joined[0] === 'string') joined[0] = joined[0].replaceAll('%', '%%');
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
export const printOne = (x: AnyTensor, settings?: PrintOptions | boolean): Promise<void> =>
  logInOrder([render('print', x, typeof settings === 'boolean' ? undefined : settings)]);

/** The text of each member of an array or object of tensors, after the path to it. */
function members(value: unknown, path: string, outer: readonly unknown[]): (string | Promise<string>)[] {
  if (isAnyTensor(value)) return [render('print', value).then((text) => `${path}: ${text}`)];
  if (!holdsTensors(value) || outer.includes(value)) return [`${path}: ${show(value)}`];
  return Object.entries(value).flatMap(([key, member]) =>
    members(member, Array.isArray(value) ? `${path}[${key}]` : path ? `${path}.${key}` : key, [
      ...outer,
      value,
    ]),
  );
}

const holdsTensors = (value: unknown): value is object =>
  (Array.isArray(value) || value?.constructor === Object) && handlesIn(value).length > 0;

function printable(value: unknown): unknown {
  if (isAnyTensor(value)) return render('print', value);
  return holdsTensors(value) ? Promise.all(members(value, '', [])).then((texts) => texts.join('\n')) : value;
}

/**
 * Like `console.log`, with the values of each tensor, also in arrays and plain objects. Prints come out in the order of
 * their calls, awaited or not.
 */
export const print = (...values: unknown[]): Promise<void> => logInOrder(values.map(printable));

/** Prints `x` after `label`, and returns it. Nobody awaits the print, so a failure is printed too. */
export function tap<T extends AnyTensor>(x: T, label?: string): T {
  if (label !== undefined && typeof label !== 'string')
    throw new TypeError(`tap: the label must be a string, got ${show(label)}.`);
  const text = render('tap', x).catch((error) => failureText(x, error));
  logInOrder(label ? [`${label}:`, text] : [text]);
  return x;
}
