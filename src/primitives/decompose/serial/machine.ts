/**
 * The decompositions of the CPU backend are written once, for a machine with doubles, loops and a few vector operations. The machine
 * in `../cpu.ts` does each step as it is called, and that in `../wasm.ts` writes its code. So an algorithm must keep whatever changes
 * in a `Variable` or in memory, and may branch on values only through the machine.
 */
import type { Local } from '../../../engine/backends/cpu/wasm/assembler.js';

/** A double. Counts and positions are doubles too. */
export type Real = number | Local;

/** The outcome of a comparison. */
export type Truth = boolean | Local;

/** A double that changes. */
export interface Variable {
  get(): Real;
  set(value: Real): void;
}

/** See the file's header. A vector is the position of its first element in the machine's memory. */
export interface Machine {
  /** A length or a position, which may be another for the same code. Any other plain number is part of the code. */
  size(value: number): Real;
  variable(value: Real): Variable;

  add(a: Real, b: Real): Real;
  sub(a: Real, b: Real): Real;
  mul(a: Real, b: Real): Real;
  div(a: Real, b: Real): Real;
  min(a: Real, b: Real): Real;
  max(a: Real, b: Real): Real;
  abs(a: Real): Real;
  sqrt(a: Real): Real;
  less(a: Real, b: Real): Truth;
  equal(a: Real, b: Real): Truth;
  and(a: Truth, b: Truth): Truth;
  select(condition: Truth, a: Real, b: Real): Real;

  when(condition: Truth, then: () => void, otherwise?: () => void): void;
  repeatWhile(condition: () => Truth, body: () => void): void;

  get(position: Real): Real;
  set(position: Real, value: Real): void;
  /** The greatest power of two that some element reaches in size: 0 if none is normal, and Infinity if one is not finite. */
  magnitude(x: Real, length: Real): Real;
  clear(x: Real, length: Real): void;
  scale(x: Real, factor: Real, length: Real): void;
  /** The product of `x` with each of `ys`. */
  dots(x: Real, ys: readonly Real[], length: Real): Real[];
  /** Adds `x` to each of `ys`, times its factor. */
  addMultiples(x: Real, ys: readonly Real[], factors: readonly Real[], length: Real): void;
  /** Makes `x` into `c x + s y`, and `y` into `c y - s x`. */
  rotate(x: Real, y: Real, c: Real, s: Real, length: Real): void;

  /** Copies `x` to every `stride`th place of the output from `position`. */
  write(position: Real, stride: Real, x: Real, length: Real): void;
  /** Fails the kernel's check, with a `code` above 0. The highest is kept. */
  fail(code: Real): void;
}

/** The lengths of one call. */
export interface Sizes {
  /** The matrices, and their rows and columns. */
  readonly count: number;
  readonly rows: number;
  readonly columns: number;
  /** The rows of R, or the number of values. */
  readonly steps: number;
  /** How many vectors are wanted. It may be none. */
  readonly width: number;
}

/** What is done with each matrix. That starts in the machine's memory at 0, with its columns `strideFor(rows)` apart. */
export interface SerialAlgorithm {
  /** Whether the memory holds doubles even for float32. */
  readonly inDoubles: boolean;
  /** The vectors of `rows` elements that it needs besides the matrix. */
  spareColumns(sizes: Sizes): number;
  run(machine: Machine, sizes: Sizes, matrix: Real, isDouble: boolean): void;
}

/** From one column to the next. The gap keeps long columns from falling into the same sets of a cache. */
export const strideFor = (rows: number): number => 4 * Math.ceil(rows / 4) + 4;

/** The elements of memory that `algorithm` needs. */
export const roomFor = (algorithm: SerialAlgorithm, sizes: Sizes): number =>
  strideFor(sizes.rows) * (sizes.columns + algorithm.spareColumns(sizes));

/** Runs `body` for each `step`th number from `start` to before `end`. The step may be negative. */
export function count(m: Machine, start: Real, end: Real, body: (i: Real) => void, step = 1): void {
  const i = m.variable(start);
  m.repeatWhile(
    () => (step > 0 ? m.less(i.get(), end) : m.less(end, i.get())),
    () => {
      body(i.get());
      i.set(m.add(i.get(), step));
    },
  );
}
