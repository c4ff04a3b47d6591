/** Shuffling on the host, where the order is needed for text and tables, and is the same on every backend. */
import { show, wrongType } from '../../engine/basics/errors.js';
import { threefry } from '../../engine/graph/threefry.js';
import { keyFor, type Seed } from '../../ops/random/random.js';
import type { Check } from '../checks.js';

/** The check of a seed. */
export const seedOption: Check<Seed | null> = (name, value) => {
  if (value === null || typeof value === 'string' || Number.isFinite(value)) return value as Seed | null;
  throw wrongType(`${name} must be a finite number or a string, got ${show(value)}.`);
};

/** The numbers from 0 to below `count`. */
export const inOrder = (count: number): Int32Array => new Int32Array(count).map((_, i) => i);

/** Those numbers in a random order, by Fisher and Yates's shuffle. */
export function shuffled(count: number, seed: Seed | null): Int32Array {
  const [first, second] = keyFor(seed);
  const order = inOrder(count);
  for (let i = count - 1; i > 0; i--) {
    const j = Math.floor(((threefry(i, first, second) >>> 0) / 2 ** 32) * (i + 1));
    const moved = order[j];
    order[j] = order[i];
    order[i] = moved;
  }
  return order;
}
