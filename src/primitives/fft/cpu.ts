import { type Context, Evaluator } from '../../engine/backends/cpu/evaluator.js';
import { loadAll } from '../../engine/backends/cpu/load-all.js';
import { stridesOf } from '../../engine/basics/layout.js';
import { sizeOf } from '../../engine/basics/shape.js';
import type { Instruction } from '../../engine/plan/program.js';
import { radicesOf } from './factors.js';
import type { StageSpec } from './stage.js';

/** Adds `(re + i × im) × factor` to a complex value of `to`. Each array holds pairs, and the positions count those. */
function addProduct(to: Float64Array, at: number, re: number, im: number, factors: Float64Array, k: number) {
  to[2 * at] += re * factors[2 * k] - im * factors[2 * k + 1];
  to[2 * at + 1] += re * factors[2 * k + 1] + im * factors[2 * k];
}

/** Fills `table` with the powers of `exp(-2πi × turns)`. In doubles, each can be had from the last. */
function fillPowers(table: Float64Array, turns: number): Float64Array {
  table.fill(0).set([1, 0, Math.cos(2 * Math.PI * turns), -Math.sin(2 * Math.PI * turns)]);
  for (let k = 2; 2 * k < table.length; k++)
    addProduct(table, k, table[2 * k - 2], table[2 * k - 1], table, 1);
  return table;
}

/** See `Butterflies.untangled`. Bin `k` of `to` comes from `k` and `length - k` of `from`. */
function untangle(from: Float64Array, to: Float64Array, length: number, roots: Float64Array): void {
  for (let k = 0, mirror = length; mirror >= 0; k++, mirror--) {
    to[2 * k] = from[2 * k] + from[2 * mirror];
    to[2 * k + 1] = from[2 * k + 1] - from[2 * mirror + 1];
    addProduct(to, k, from[2 * k + 1] + from[2 * mirror + 1], from[2 * mirror] - from[2 * k], roots, k);
  }
}

/** One of Stockham's passes, after others whose radices make `done`. `roots` has twice `length` steps to a turn. */
function pass(from: Float64Array, to: Float64Array, radix: number, done: number, roots: Float64Array): void {
  const length = roots.length / 4;
  const gap = length / radix;
  to.fill(0);
  for (let start = 0; start < gap; start += done) {
    for (let k = 0; k < radix; k++) {
      for (let j = 0; j < radix; j++) {
        const root = 2 * (((start + j * gap) * k) % length);
        for (let i = 0, at = 2 * (start + j * gap); i < done; i++, at += 2)
          addProduct(to, start * radix + k * done + i, from[at], from[at + 1], roots, root);
      }
    }
  }
}

/** Transforms one row after another, in doubles. */
export function runStage({ length, realEnd, load, store }: StageSpec, context: Context): void {
  const [outer, parts, inner, loaded] = load.groups.map(sizeOf);
  const stored = sizeOf(store.groups[3]);
  const [re, im] = loadAll(load, context);
  const results = new Float32Array(2 * outer * parts * inner * stored);
  const roots = fillPowers(new Float64Array(4 * length), 0.5 / length);
  const radices = radicesOf(length);
  let [from, to] = [0, 1].map(() => new Float64Array(2 * length + 2));
  const turns = new Float64Array(2 * length + 2);
  const step = (work: () => void): void => {
    work();
    [from, to] = [to, from];
  };
  for (let row = 0; row < outer * parts * inner; row++) {
    for (let k = 0; k < loaded; k++) {
      from[2 * k] = re[row * loaded + k];
      from[2 * k + 1] = im[row * loaded + k];
    }
    if (realEnd === 'output') step(() => untangle(from, to, length, roots));
    let done = 1;
    for (const radix of radices) {
      step(() => pass(from, to, radix, done, roots));
      done *= radix;
    }
    if (realEnd === 'input') {
      from.copyWithin(2 * length, 0, 2);
      step(() => untangle(from, to, length, roots));
      for (let i = 0; i < from.length; i++) from[i] /= 2;
    }
    if (parts > 1) {
      if (row % inner === 0) fillPowers(turns, ((row / inner) % parts) / (length * parts));
      to.fill(0);
      step(() => {
        for (let k = 0; k < length; k++) addProduct(to, k, from[2 * k], from[2 * k + 1], turns, k);
      });
    }
    results.set(from.subarray(0, 2 * stored), 2 * row * stored);
  }
  // The store loads its parameters from one more input.
  const shape = store.groups.flat();
  const strides = stridesOf([...shape, 2]).slice(0, -1);
  const input = context.inputs.length;
  const instructions = store.instructions.map(
    (each): Instruction =>
      each.kind === 'parameter'
        ? {
            kind: 'load',
            dtype: each.dtype,
            input,
            address: { shape, strides, offset: each.index, terms: [] },
          }
        : each,
  );
  new Evaluator({ ...store, instructions }, { ...context, inputs: [...context.inputs, results] }).runAll();
}
