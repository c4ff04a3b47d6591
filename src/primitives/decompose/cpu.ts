/** The machine that does each step at once, in doubles. */
import type { Context } from '../../engine/backends/cpu/evaluator.js';
import { loadAll } from '../../engine/backends/cpu/load-all.js';
import type { DecomposeSpec } from './routine.js';
import type { Machine } from './serial/machine.js';
import { roomFor, strideFor } from './serial/machine.js';

type Floats = Float32Array | Float64Array;

function machineOn(memory: Float64Array, output: Floats, { badIndices }: Context): Machine {
  return {
    size: (value) => value,
    variable(first) {
      let value = first;
      return {
        get: () => value,
        set(next) {
          value = next;
        },
      };
    },
    add: (a: number, b: number) => a + b,
    sub: (a: number, b: number) => a - b,
    mul: (a: number, b: number) => a * b,
    div: (a: number, b: number) => a / b,
    min: Math.min,
    max: Math.max,
    abs: Math.abs,
    sqrt: Math.sqrt,
    less: (a, b) => a < b,
    equal: (a, b) => a === b,
    and: (a, b) => a && b,
    select: (condition, a, b) => (condition ? a : b),
    when: (condition, then, otherwise) => (condition ? then() : otherwise?.()),
    repeatWhile(condition, body) {
      while (condition()) body();
    },
    get: (position: number) => memory[position],
    set(position: number, value: number) {
      memory[position] = value;
    },
    magnitude(x: number, length: number) {
      let largest = 0;
      for (let i = x; i < x + length; i++) largest = Math.max(largest, Math.abs(memory[i]));
      if (!Number.isFinite(largest)) return Infinity;
      return largest < 2 ** -1022 ? 0 : 2 ** Math.min(Math.floor(Math.log2(largest)), 1023);
    },
    clear: (x: number, length: number) => memory.fill(0, x, x + length),
    scale(x: number, factor: number, length: number) {
      for (let i = x; i < x + length; i++) memory[i] *= factor;
    },
    dots: (x: number, ys: number[], length: number) =>
      ys.map((y) => {
        let sum = 0;
        for (let i = 0; i < length; i++) sum += memory[x + i] * memory[y + i];
        return sum;
      }),
    addMultiples(x: number, ys: number[], factors: number[], length: number) {
      for (let k = 0; k < ys.length; k++) {
        const [y, factor] = [ys[k], factors[k]];
        for (let i = 0; i < length; i++) memory[y + i] += factor * memory[x + i];
      }
    },
    rotate(x: number, y: number, c: number, s: number, length: number) {
      for (let i = 0; i < length; i++) {
        const first = memory[x + i];
        memory[x + i] = c * first + s * memory[y + i];
        memory[y + i] = c * memory[y + i] - s * first;
      }
    },
    write(position: number, stride: number, x: number, length: number) {
      for (let i = 0; i < length; i++) output[position + i * stride] = memory[x + i];
    },
    fail(code: number) {
      badIndices.set(0, [Math.max(code, badIndices.get(0)?.[0] ?? 0)]);
    },
  };
}

/** The doubles that have these low and high words. */
function doublesOf(low: ArrayLike<number>, high: ArrayLike<number>): Float64Array {
  const words = new Uint32Array(2 * low.length);
  for (let i = 0; i < low.length; i++) {
    words[2 * i] = low[i];
    words[2 * i + 1] = high[i];
  }
  return new Float64Array(words.buffer);
}

/** Runs the algorithm on one matrix after the other. */
export function runDecomposition({ load, sizes, algorithm }: DecomposeSpec, context: Context): void {
  const { count, rows, columns } = sizes;
  const [low, high] = loadAll(load, context);
  const values = high ? doublesOf(low, high) : low;
  const [words] = context.outputs;
  const output = high ? new Float64Array(words.buffer, words.byteOffset, words.length / 2) : words;
  const memory = new Float64Array(roomFor(algorithm, sizes));
  const machine = machineOn(memory, output as Floats, context);
  const stride = strideFor(rows);
  for (let matrix = 0, at = 0; matrix < count; matrix++) {
    for (let row = 0; row < rows; row++)
      for (let column = 0; column < columns; column++) memory[column * stride + row] = values[at++];
    algorithm.run(machine, sizes, matrix, !!high);
  }
}
