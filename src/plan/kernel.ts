/** What the planner hands to a backend: kernels, each an algorithm with fused expressions at its loads and stores. */
import type { DType } from '../core/dtype.js';
import { type Layout, pickAxes } from '../core/layout.js';
import { type Shape, upTo } from '../core/shape.js';
import type { Node } from '../graph/node.js';
import type {
  BodyStep,
  Combiner,
  IndexCheck,
  Lookup,
  Reducer,
  ScanRule,
  ShaderCall,
  WriteMode,
} from '../graph/primitive.js';

/** A position: a layout over the program's axes, moved by the values of earlier instructions. */
export interface Address extends Layout {
  readonly terms: readonly (Lookup & { readonly value: number })[];
}

/** One step of an expression. Operands are the positions of earlier instructions. */
export type Instruction =
  | BodyStep
  | ({ readonly dtype: DType } & (
      | { readonly kind: 'position'; readonly address: Address }
      | { readonly kind: 'load'; readonly input: number; readonly address: Address }
      | { readonly kind: 'check'; readonly operands: readonly number[]; readonly check: IndexCheck }
      /** In a store: the value that the kernel's algorithm produced. */
      | { readonly kind: 'incoming' }
    ));

/**
 * A fused expression. Its axes come in groups, and the algorithm gives one row-major position for each group:
 * a reduction, for one, says "this output, that step".
 */
export interface Program {
  readonly groups: readonly Shape[];
  readonly instructions: readonly Instruction[];
  readonly results: readonly number[];
}

/** A program whose result is written to the output at `target`. */
export interface Store extends Program {
  readonly target: Layout;
}

interface KernelBase {
  /** The stored nodes that the kernel's loads refer to by position. */
  readonly inputs: readonly Node[];
}

/** Writes an expression, over one group of axes, into all or part of the output. */
export interface MapKernel extends KernelBase {
  readonly kind: 'map';
  readonly store: Store;
}

/** Folds `load` (groups: outputs, steps) over its steps, and passes each total to `store`. */
export interface ReduceKernel extends KernelBase {
  readonly kind: 'reduce';
  readonly reducer: Reducer;
  readonly load: Program;
  readonly store: Store;
}

/** Steps through `load` (groups: rows, steps) from `initial` (rows), and passes each state to `store`. */
export interface ScanKernel extends KernelBase {
  readonly kind: 'scan';
  readonly rule: ScanRule;
  readonly initial: Program;
  readonly load: Program;
  readonly store: Store;
}

/** Joins the updates into an output that already holds values. `load` gives a position and an update. */
export interface ScatterKernel extends KernelBase {
  readonly kind: 'scatter';
  readonly mode: WriteMode;
  readonly load: Program;
}

/** Fills the output with the values that `load` chooses. `ends` says where the share of each block ends. */
export interface CompactKernel extends KernelBase {
  readonly kind: 'compact';
  readonly ends: Program;
  readonly load: Program;
}

/** Runs `body` over `load` (groups: rows, steps) from `initial`, and passes each state to `store` (parts, rows, steps). */
export interface LoopKernel extends KernelBase {
  readonly kind: 'loop';
  readonly body: Program;
  readonly initial: Program;
  readonly load: Program;
  readonly store: Store;
}

/** `load` (groups: rows, steps) gives a key and a value. Each row's values go to `store` in the order of their keys. */
export interface SortKernel extends KernelBase {
  readonly kind: 'sort';
  readonly bits: number;
  readonly load: Program;
  readonly store: Store;
}

/** Finds the place of each needle of `load` (groups: rows, needles) in `sorted` (rows, keys). */
export interface SearchKernel extends KernelBase {
  readonly kind: 'search';
  readonly right: boolean;
  readonly sorted: Program;
  readonly load: Program;
  readonly store: Store;
}

/** Multiplies `left` (groups: batch, rows, steps) by `right` (batch, steps, columns). */
export interface MatMulKernel extends KernelBase {
  readonly kind: 'matMul';
  readonly left: Program;
  readonly right: Program;
  readonly store: Store;
}

/** Folds `load` (groups: entries, columns) between neighbouring `splits`, for `store` (rows, columns). */
export interface SegmentsKernel extends KernelBase {
  readonly kind: 'segments';
  readonly combiner: Combiner;
  readonly splits: Program;
  readonly load: Program;
  readonly store: Store;
}

/** Runs a user's shader on an output that already holds values. */
export interface CustomKernel extends KernelBase {
  readonly kind: 'custom';
  readonly call: ShaderCall;
}

/** One algorithm over one output. */
export type Kernel =
  | MapKernel
  | ReduceKernel
  | ScanKernel
  | ScatterKernel
  | CompactKernel
  | LoopKernel
  | SortKernel
  | SearchKernel
  | MatMulKernel
  | SegmentsKernel
  | CustomKernel;

/** The kernels that, run in order, give `node` its values. */
export interface Step {
  readonly node: Node;
  readonly kernels: readonly Kernel[];
  /** A node that the first kernel only copies. If nothing else needs it, its storage can be the output instead. */
  readonly donor?: Node;
}

/** What a backend can take in one kernel. */
export interface Limits {
  /** Stored inputs. */
  readonly maxInputs: number;
  /** Bytes in one input or output. */
  readonly maxBytes: number;
  /** Whether a thread has too few rounds to spare for a scalar op's loop inside an algorithm's. */
  readonly keepsLoopsApart?: boolean;
}

/** The dtype of one of a program's results. */
export const resultDType = (program: Program, result = 0): DType =>
  program.instructions[program.results[result]].dtype;

/** A program of two groups of axes, with the second first. */
export function swapGroups<P extends Program>(program: P): P {
  const [{ length }, second] = program.groups;
  const order = upTo(length + second.length).map((axis, _, all) => (axis + length) % all.length);
  const swap = <L extends Layout>(layout: L): L => ({ ...layout, ...pickAxes(layout, order) });
  return {
    ...program,
    groups: [second, program.groups[0]],
    instructions: program.instructions.map((step) =>
      'address' in step ? { ...step, address: swap(step.address) } : step,
    ),
    ...('target' in program && { target: swap(program.target as Layout) }),
  };
}

/** The part of `layout` that belongs to one group of axes, with no offset. */
export function groupLayout({ groups }: Program, layout: Layout, group: number): Layout {
  const start = groups.slice(0, group).reduce((count, shape) => count + shape.length, 0);
  return {
    shape: groups[group],
    strides: layout.strides.slice(start, start + groups[group].length),
    offset: 0,
  };
}
