/** The few operations that kernels exist for. Every public op is composed from these. */
import type { Layout } from '../core/layout.js';
import type { ScalarOpName } from './scalar-ops.js';

/** How a reduction folds values. `spread` is `Σx² - (Σx)² / n`, the second pass of a variance. */
export type Reducer = 'sum' | 'prod' | 'min' | 'max' | 'argMin' | 'argMax' | 'spread';

/** How a scan steps. `affine` is `y = a * y + b`. */
export type Scanner = 'sum' | 'prod' | 'affine';

/** How a scatter joins an update with the value in place. */
export type Combiner = 'add' | 'mul' | 'min' | 'max';

/** The scalar op behind each combiner. */
export const combinerOps: Readonly<Record<Combiner, ScalarOpName>> = {
  add: 'add',
  mul: 'mul',
  min: 'minimum',
  max: 'maximum',
};

/** One index of a gather: it runs from 0 to `bound - 1`, and each step moves `stride` elements in the source. */
export interface Lookup {
  readonly stride: number;
  readonly bound: number;
}

/** The rule that an index must keep, and the error when it does not. */
export interface IndexCheck {
  readonly bound: number;
  /** Whether an index from `-bound` to -1 counts from the end. */
  readonly fromEnd: boolean;
  /** `bits` are those of the bad index, read as unsigned. They are never 0, as the bound is at least 1. */
  readonly errorFor: (bits: number) => Error;
}

/** What a scan does along its axis. */
export interface ScanRule {
  readonly scanner: Scanner;
  readonly exclusive: boolean;
}

/** A recipe. The comment on each kind lists the node's inputs. */
export type Primitive =
  /** None: the node is evaluated. */
  | { readonly kind: 'stored' }
  /** None. */
  | { readonly kind: 'constant'; readonly value: number }
  /** None. Each element is its own row-major position. */
  | { readonly kind: 'iota' }
  /** The source. */
  | { readonly kind: 'view'; readonly layout: Layout }
  /** The source, then one in-range index of the node's shape for each lookup. */
  | { readonly kind: 'gather'; readonly layout: Layout; readonly lookups: readonly Lookup[] }
  /** The operands, all of the node's shape. */
  | { readonly kind: 'map'; readonly op: ScalarOpName }
  /** The indices. A bad one spoils the result and reads as 0. */
  | { readonly kind: 'check'; readonly check: IndexCheck }
  /** The values. The node keeps the reduced axes, with length 1. */
  | { readonly kind: 'reduce'; readonly reducer: Reducer; readonly axes: readonly number[] }
  /** The initial state (length 1 along `axis`), then the scanner's operands, of the node's shape. */
  | { readonly kind: 'scan'; readonly rule: ScanRule; readonly axis: number; readonly reverse: boolean }
  /** The values to start from, row-major positions in them (a negative one is dropped), and the updates. */
  | { readonly kind: 'scatter'; readonly combiner: Combiner }
  /** The parts. */
  | { readonly kind: 'concat'; readonly axis: number };
