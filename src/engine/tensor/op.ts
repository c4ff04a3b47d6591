/**
 * Makes a public op of a function. Ops call each other freely; only the outermost one, which the user called,
 * names itself in errors, disposes the tensors made on the way, and checks its results.
 */

import type { TypedArray } from '../basics/dtype.js';
import { attribute, outOfRange, show } from '../basics/errors.js';
import { MAX_RANK } from '../basics/shape.js';
import { decode } from '../basics/words.js';
import { admit } from '../runtime/admit.js';
import { read } from '../runtime/read.js';
import { closeScope, collecting, type Handle, handlesIn } from './handle.js';
import { Tensor } from './tensor.js';

let running: string | undefined;

/** The name of the op that the user called, for an error that can only be raised later. */
export const currentOp = (): string => running ?? 'tensorweft';

/** Sees each op that the user calls, with its arguments and result. It may throw to refuse the result. */
export type OpWatcher = (name: string, args: readonly unknown[], result: unknown) => void;

/** The watchers at work. */
export const opWatchers = new Set<OpWatcher>();

function runningAs<T>(name: string | undefined, fn: () => T): T {
  const outer = running;
  running = name;
  try {
    return fn();
  } finally {
    running = outer;
  }
}

/** Calls a user's function from inside an op. The ops that it calls are the user's own again. */
export const callBack = <T>(fn: () => T): T => runningAs(undefined, fn);

function checkResult({ node }: Handle): void {
  if (node.shape.length > MAX_RANK) {
    throw outOfRange(
      `the result would have shape ${show(node.shape)}, but a tensor has at most ${MAX_RANK} axes.`,
    );
  }
  admit(node);
}

/** Runs the op that the user called. */
function runOutermost<A extends unknown[], R>(name: string, fn: (...args: A) => R, args: A): R {
  const made: Handle[] = [];
  let kept: R | undefined;
  running = name;
  try {
    let result = collecting(made, fn, args);
    if (result instanceof Tensor) {
      const { node } = result;
      // The user may dispose an argument and the result apart, so they are never one object.
      if (!made.includes(result)) result = collecting(made, () => new Tensor(node)) as R;
      checkResult(result as Tensor);
    } else {
      handlesIn(result).forEach(checkResult);
    }
    if (opWatchers.size) for (const watch of opWatchers) collecting(made, watch, [name, args, result]);
    kept = result;
    return result;
  } catch (error) {
    throw attribute(name, error);
  } finally {
    running = undefined;
    closeScope(made, kept);
  }
}

/** Defines the op `name`. Its result may be a tensor, or an array or object of them. */
export function op<A extends unknown[], R>(name: string, fn: (...args: A) => R): (...args: A) => R {
  const wrapped = (...args: A): R => (running ? fn(...args) : runOutermost(name, fn, args));
  return Object.defineProperty(wrapped, 'name', { value: name });
}

/**
 * An op whose result's shape depends on values. It yields the tensors that hold its sizes, and is resumed with their
 * values. The user may dispose the arguments meanwhile, so whatever it uses after a yield must be a tensor of its own.
 */
export type Stages<R> = Generator<readonly Tensor[], R, TypedArray[]>;

/** Reads one count. */
export function* readCount(count: Tensor): Stages<number> {
  return (yield [count])[0][0];
}

/** Defines the op `name`, which returns a promise. Ops of this kind call each other's stages with `yield*`. */
export function asyncOp<A extends unknown[], R>(
  name: string,
  fn: (...args: A) => Stages<R>,
): (...args: A) => Promise<R> {
  const wrapped = async (...args: A): Promise<R> => {
    const made: Handle[] = [];
    const inScope = <T>(stage: () => T): T => runningAs(name, () => collecting(made, stage));
    let result: R | undefined;
    try {
      const stages = inScope(() => fn(...args));
      let next = inScope(() => stages.next());
      while (!next.done) {
        const nodes = next.value.map(({ node }) => node);
        const sizes = (await read(nodes)).map((words, i) => decode(words, nodes[i].dtype) as TypedArray);
        next = inScope(() => stages.next(sizes));
      }
      const { value } = next;
      handlesIn(value).forEach(checkResult);
      for (const watch of opWatchers) inScope(() => watch(name, args, value));
      // A tidy around the call cannot see into the promise, and must be over before the result is handed on.
      await undefined;
      result = value;
      return result;
    } catch (error) {
      throw attribute(name, error);
    } finally {
      closeScope(made, result);
    }
  };
  return Object.defineProperty(wrapped, 'name', { value: name });
}
