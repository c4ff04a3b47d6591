/** Programs: the straight-line expressions that are fused into a kernel's loads and stores. They are plain data. */

import type { DType } from '../basics/dtype.js';
import { bytesOf } from '../basics/dtype.js';
import type { Layout } from '../basics/layout.js';
import { pickAxes } from '../basics/layout.js';
import type { Shape } from '../basics/shape.js';
import { sizeOf } from '../basics/shape.js';
import { LARGE_PROGRAM } from '../basics/tuning.js';
import type { ScalarOpName } from '../graph/scalar-ops.js';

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
  /** `bits` are those of the bad index, read as unsigned. A routine reports a number of its own. Neither is ever 0. */
  readonly errorFor: (bits: number, witnesses: readonly number[]) => Error;
}

/** A position: a layout over the program's axes, moved by the values of earlier instructions. */
export interface Address extends Layout {
  readonly terms: readonly (Lookup & { readonly value: number })[];
}

/** One step of arithmetic. Operands are the positions of earlier steps. */
export type ScalarStep = { readonly dtype: DType } & (
  | { readonly kind: 'literal'; readonly value: number }
  | { readonly kind: 'apply'; readonly op: ScalarOpName; readonly operands: readonly number[] }
  /** A value that the algorithm passes in. */
  | { readonly kind: 'parameter'; readonly index: number }
);

/** One step of an expression. */
export type Instruction =
  | ScalarStep
  | ({ readonly dtype: DType } & (
      | { readonly kind: 'position'; readonly address: Address }
      /** Its address may lie a little outside the buffer, where the value is not used. */
      | { readonly kind: 'load'; readonly input: number; readonly address: Address }
      /** The sum of some floats, with the bits that the backend's own reduction would give. */
      | { readonly kind: 'sum'; readonly operands: readonly number[]; readonly inFloats: boolean }
      /** One of the scalars of the kernel's call, which may differ each time. */
      | { readonly kind: 'scalar'; readonly index: number }
      /** One of the checks of the kernel's call. The operands are the index and its witnesses. */
      | {
          readonly kind: 'check';
          readonly index: number;
          readonly operands: readonly number[];
          readonly bound: number;
          readonly fromEnd: boolean;
        }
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

/** A program whose result is written to the output at `target`. Two results are the words of one element. */
export interface Store extends Program {
  readonly target: Layout;
}

/** The dtype of one of a program's results. */
export const resultDType = (program: Program, result = 0): DType =>
  program.instructions[program.results[result]].dtype;

/** The dtype that an op works in, which is that of its last operand. */
export const operandDType = (
  { instructions }: Program,
  { operands }: { operands: readonly number[] },
): DType => instructions[operands[operands.length - 1]].dtype;

/** The same program with each address, and its target if it has one, changed. */
export const withLayouts = <P extends Program>(program: P, change: (layout: Layout) => Layout): P => ({
  ...program,
  instructions: program.instructions.map((step) =>
    'address' in step ? { ...step, address: { ...step.address, ...change(step.address) } } : step,
  ),
  ...('target' in program && { target: change(program.target as Layout) }),
});

/** The same program with its axes in `order`, cut into groups of these many axes. */
export function regroup<P extends Program>(
  program: P,
  order: readonly number[],
  counts: readonly number[],
): P {
  const axes = program.groups.flat();
  const lengths = order.map((axis) => axes[axis]);
  const groups = counts.map((count) => lengths.splice(0, count));
  return withLayouts({ ...program, groups }, (layout) => pickAxes(layout, order));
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

/** Whether an instruction loads from a place that no index moves. */
export const isPlainLoad = (step: Instruction): step is Instruction & { kind: 'load' } =>
  step.kind === 'load' && step.address.terms.length === 0;

/** Whether a program is large enough for code of its own. */
export const isLarge = ({ groups }: Program): boolean => sizeOf(groups.flat()) >= LARGE_PROGRAM;

/** The same program with all its axes in one group. */
export const flattened = <P extends Program>(program: P): P => ({
  ...program,
  groups: [program.groups.flat()],
});

/** The addresses of a program's loads. */
export const loadsOf = ({ instructions }: Program): Address[] =>
  instructions.flatMap((step) => (step.kind === 'load' ? [step.address] : []));

/** The load that takes in the most memory in a regular way, if there is one. Threads should follow it. */
export function leadOf({ instructions }: Program): (Instruction & { kind: 'load' }) | undefined {
  const bytes = ({ address: { shape, strides }, dtype }: Instruction & { kind: 'load' }): number =>
    bytesOf(dtype, sizeOf(shape.filter((_, axis) => strides[axis])));
  return instructions.filter(isPlainLoad).sort((a, b) => bytes(b) - bytes(a))[0];
}
