/** What a primitive is. Every public op is composed from the few that there are, each one object in one folder. */

import type { RunsOnCpu } from '../engine/backends/cpu/backend.js';
import type { RunsOnWebGpu } from '../engine/backends/webgpu/launch.js';
import type { Node, Recipe } from '../engine/graph/node.js';
import type { Load, Plannable } from '../engine/plan/rules.js';
import type * as calculus from './calculus.js';

/**
 * All the builders and formulas. A gradient's rule is handed them and does not import them, so that a program which takes no
 * gradient bundles no primitive for its sake.
 */
export type Calculus = typeof calculus;

/** A gradient for some row-major positions only. It is written into the running total, so many slices share a buffer. */
export interface Patch {
  readonly positions: Node;
  readonly updates: Node;
  /** Whether no position repeats. */
  readonly distinct?: boolean;
}

/** What a rule gives for each input; nothing for indices. */
export type Gradients = (Node | Patch | undefined)[];

/** A node `y` as it was made, and its gradient `g`. Of several outputs, each is pulled back by itself. */
export interface Pull<Params> {
  readonly params: Params;
  readonly inputs: readonly Node[];
  readonly siblings?: readonly Node[];
  readonly y: Node;
  readonly g: Node;
}

/** As much of a primitive as a node needs: `name`; for the planner `key`, `cost`, `fusion` and `kernels`; and the parts below. */
export interface Differentiable<Params = unknown> extends Plannable<Params> {
  /** Whether it adds up many values, so that the order of the additions shows. */
  readonly accumulates: boolean;
  /** The gradients of the inputs, made of primitives, so that they have gradients too. Nothing if it has none. */
  gradient(pull: Pull<Params>, calculus: Calculus): Gradients | undefined;
}

/** A primitive whose nodes have `Params`, and whose kernels are described by a `Spec`. The backends call its `webgpu` and `cpu`. */
export interface Primitive<Params = unknown, Spec = unknown>
  extends Differentiable<Params>,
    RunsOnWebGpu<Params, Spec>,
    RunsOnCpu<Params, Spec> {
  /** Whether its kernels take float64 as it is, which only the CPU can. */
  readonly needsNativeDoubles?: boolean;
}

/** The primitive of a node that is neither evaluated nor a symbol. */
export const primitiveOf = ({ primitive }: Recipe): Differentiable => primitive as Differentiable;

/** The key of a primitive whose params have no bearing on a plan. */
export const noKey = (): string => '';

/** The loads of one kernel that takes its first input by itself, and all the others together. */
export const firstThenRest = ({ inputs: [first, ...rest] }: Node): Load[][] => [
  [{ nodes: [first] }, { nodes: rest, rowMajor: true }],
];

/** The same, where the first input is only probed, by a binary search for each element of the result. */
export const probedThenRest = ({ inputs: [first, ...rest], size }: Node): Load[][] => [
  [{ nodes: [first], visits: size * Math.log2(first.size + 1), skips: true }, { nodes: rest }],
];

/** The loads of one kernel that reads each element of each input many times, as a product does. */
export const eachManyTimes = ({ inputs }: Node): Load[][] => [
  inputs.map((input) => ({ nodes: [input], visits: Infinity })),
];
