/** The few operations that kernels exist for. Every public op is composed from these. */
import type { DType, TypedArray } from '../core/dtype.js';
import type { Layout } from '../core/layout.js';
import type { ScalarOpName } from './scalar-ops.js';

/** How a reduction folds values. `spread` is `Σx² - (Σx)² / n`, the second pass of a variance. */
export type Reducer = 'sum' | 'prod' | 'min' | 'max' | 'argMin' | 'argMax' | 'spread';

/** How a scan steps. `affine` is `y = a * y + b`. */
export type Scanner = 'sum' | 'prod' | 'min' | 'max' | 'logSumExp' | 'affine';

/** How two values for one place are joined. */
export type Combiner = 'add' | 'mul' | 'min' | 'max';

/** How a scatter writes. With `set` the last of repeated positions wins; `setDistinct` promises that none repeats. */
export type WriteMode = Combiner | 'set' | 'setDistinct';

/** The scalar op behind each combiner, and behind each reducer or scanner that is a plain fold. */
export const joinOps = {
  add: 'add',
  sum: 'add',
  mul: 'mul',
  prod: 'mul',
  min: 'minimum',
  max: 'maximum',
  logSumExp: 'logAddExp',
} as const satisfies Record<string, ScalarOpName>;

/** A compaction counts its chosen values in blocks of this many. */
export const COMPACT_BLOCK = 64;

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
  readonly errorFor: (bits: number, witnesses: readonly number[]) => Error;
}

/** One step of a loop's body. Operands are the positions of earlier steps. */
export type BodyStep = { readonly dtype: DType } & (
  | { readonly kind: 'constant'; readonly value: number }
  | { readonly kind: 'apply'; readonly op: ScalarOpName; readonly operands: readonly number[] }
  /** The parts of the state come first, then the loop's operands. */
  | { readonly kind: 'parameter'; readonly index: number }
);

/** A scalar function from a state and one element of each operand to the next state. */
export interface Body {
  readonly instructions: readonly BodyStep[];
  readonly results: readonly number[];
}

/** What a scan does along its axis. */
export interface ScanRule {
  readonly scanner: Scanner;
  readonly exclusive: boolean;
}

/** A buffer that a user's shader declares. */
export interface ShaderBinding {
  readonly group: number;
  readonly binding: number;
  readonly access: 'uniform' | 'read-only-storage' | 'storage';
}

/** A user's compute shader. */
export interface UserShader {
  readonly name: string;
  readonly wgsl: string;
  readonly entryPoint: string;
  readonly bindings: readonly ShaderBinding[];
  /** Whether it has run without an error. Until then it gets a batch to itself, so that it spoils nothing else. */
  proven: boolean;
}

/** One call of a user's shader. */
export interface ShaderCall {
  readonly shader: UserShader;
  /** For each binding: the words of a uniform, the position of an input, or the bytes of the output that it covers. */
  readonly resources: readonly (Uint32Array | number | { readonly offset: number; readonly size: number })[];
  readonly workgroups: readonly number[];
  /** Does the same on the host, if the user has said how. */
  readonly runOnHost?: (inputs: readonly TypedArray[], output: TypedArray) => void;
}

/** A recipe. The comment on each kind lists the node's inputs. */
export type Primitive =
  /** None: the node is evaluated. */
  | { readonly kind: 'stored' }
  /** None. */
  | { readonly kind: 'constant'; readonly value: number }
  /** None. Each element is its own row-major position. */
  | { readonly kind: 'iota' }
  /** None. It stands for an argument of a function that is being traced, and has no values. */
  | { readonly kind: 'symbol' }
  /** The source. */
  | { readonly kind: 'view'; readonly layout: Layout }
  /** The source, then one in-range index of the node's shape for each lookup. */
  | { readonly kind: 'gather'; readonly layout: Layout; readonly lookups: readonly Lookup[] }
  /** The operands, all of the node's shape. */
  | { readonly kind: 'map'; readonly op: ScalarOpName }
  /** The indices; a bad one spoils the result and reads as 0. A scalar may have uint32 witnesses for its error. */
  | { readonly kind: 'check'; readonly check: IndexCheck }
  /** The values. The node keeps the reduced axes, with length 1. */
  | { readonly kind: 'reduce'; readonly reducer: Reducer; readonly axes: readonly number[] }
  /** The initial state (length 1 along `axis`), then the scanner's operands, of the node's shape. */
  | { readonly kind: 'scan'; readonly rule: ScanRule; readonly axis: number; readonly reverse: boolean }
  /** The values to start from, row-major positions in them (a negative one is dropped), and the updates. */
  | { readonly kind: 'scatter'; readonly mode: WriteMode }
  /** The number of values chosen up to the end of each block, the bools that choose, and the values. */
  | { readonly kind: 'compact' }
  /** The initial state, then the operands. The node and the state have one more axis in front, for the state's parts. */
  | { readonly kind: 'loop'; readonly body: Body; readonly axis: number; readonly reverse: boolean }
  /** uint32 keys below `2 ** bits`, and the values to put in their stable order. */
  | { readonly kind: 'sort'; readonly axis: number; readonly bits: number }
  /** Sorted uint32 rows, and rows of needles. It counts the keys below each needle, or with `right` not above it. */
  | { readonly kind: 'search'; readonly right: boolean }
  /** Matrices `[…, m, k]` and `[…, k, n]` with equal leading axes. */
  | { readonly kind: 'matMul' }
  /** Splits `[rows + 1]` that rise from 0 to `n`, and values `[n, columns]`. It folds the values between splits. */
  | { readonly kind: 'segments'; readonly combiner: Combiner }
  /** The values that the output starts with, then the shader's read-only inputs. */
  | { readonly kind: 'custom'; readonly call: ShaderCall }
  /** The parts. */
  | { readonly kind: 'concat'; readonly axis: number };
