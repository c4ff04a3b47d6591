/** Seeded inputs, as a shape and a typed array. */
import { randomFloats, randomInts } from '../test/support/random.js';
import { sizeOf } from '../test/support/shapes.js';

export const floats = (shape, seed, low, high) => ({
  shape,
  values: randomFloats(sizeOf(shape), seed, low, high),
});
export const ints = (shape, seed, bound) => ({ shape, values: randomInts(sizeOf(shape), seed, 0, bound) });
