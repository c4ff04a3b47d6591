/** Ranks in types, as TensorFlow.js has them. Nothing checks them. */
import type { NestedArray } from '../basics/host-values.js';

/** The rank in a type such as `Tensor<Rank.R2>`. */
export const Rank = { R0: 'R0', R1: 'R1', R2: 'R2', R3: 'R3', R4: 'R4', R5: 'R5', R6: 'R6' } as const;

/** Any rank. */
export type Rank = keyof typeof Rank;

/** Each rank as a type. */
export declare namespace Rank {
  type R0 = 'R0';
  type R1 = 'R1';
  type R2 = 'R2';
  type R3 = 'R3';
  type R4 = 'R4';
  type R5 = 'R5';
  type R6 = 'R6';
}

/** Nested arrays of numbers, or for an int64 of bigints. */
export type NestedValues = number | bigint | readonly NestedValues[];

interface Arrays {
  R0: number;
  R1: number[];
  R2: number[][];
  R3: number[][][];
  R4: number[][][][];
  R5: number[][][][][];
  R6: number[][][][][][];
}

/** What `array()` gives at the rank `R`. */
export type ArrayOfRank<R extends Rank> = Rank extends R ? NestedArray : Arrays[R];
