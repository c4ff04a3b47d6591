/** Seeded inputs, for the tests and the benchmark. */

/** A seeded stream of numbers from 0 to 1. */
export function randomStream(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

/** Seeded floats from `low` to `high`. */
export function randomFloats(count, seed, low = -1, high = 1) {
  const next = randomStream(seed);
  return new Float32Array(count).map(() => low + (high - low) * next());
}

/** Seeded integers from `low` to below `high`. */
export function randomInts(count, seed, low, high) {
  const next = randomStream(seed);
  return new Int32Array(count).map(() => Math.floor(low + (high - low) * next()));
}
