/**
 * Makes a public op of a function. Ops call each other freely; only the outermost one, which the user called,
 * names itself in errors, disposes the tensors made on the way, and checks its results.
 */
import { attribute, outOfRange, show } from '../core/errors.js';
import { MAX_RANK } from '../core/shape.js';
import { admit } from '../runtime/execute.js';
import { type Handle, handlesIn, scoped } from './handle.js';
import { Tensor } from './tensor.js';

let running: string | undefined;

/** The name of the op that the user called, for an error that can only be raised later. */
export const currentOp = (): string => running ?? 'tensorweft';

function checkResult({ node }: Handle): void {
  if (node.shape.length > MAX_RANK) {
    throw outOfRange(
      `the result would have shape ${show(node.shape)}, but a tensor has at most ${MAX_RANK} axes.`,
    );
  }
  admit(node);
}

/** Defines the op `name`. Its result may be a tensor, or an array or object of them. */
export function op<A extends unknown[], R>(name: string, fn: (...args: A) => R): (...args: A) => R {
  const wrapped = (...args: A): R => {
    if (running) return fn(...args);
    running = name;
    try {
      return scoped((made) => {
        const returned = fn(...args);
        // The user may dispose an argument and the result apart, so they are never one object.
        const isArgument = returned instanceof Tensor && !made.includes(returned);
        const result = isArgument ? (new Tensor(returned.node) as R) : returned;
        handlesIn(result).forEach(checkResult);
        return result;
      });
    } catch (error) {
      throw attribute(name, error);
    } finally {
      running = undefined;
    }
  };
  return Object.defineProperty(wrapped, 'name', { value: name });
}
