/** Runs a program a block of elements at a time, so that interpreting it costs little and its values stay in cache. */

import type { TypedArray } from '../../basics/dtype.js';
import { isContiguous, type Layout, simplify, stridesOf } from '../../basics/layout.js';
import { sizeOf } from '../../basics/shape.js';
import { INTERPRETER_BLOCK } from '../../basics/tuning.js';
import type { Address, Instruction, Program, Store } from '../../plan/program.js';
import { operandDType } from '../../plan/program.js';
import { loopFor, narrow } from './loops.js';

/** For each failed check: its highest bad index, by unsigned bits as the GPU's `atomicMax` has it, and its witnesses. */
export type BadIndices = Map<number, number[]>;

/** What a kernel's programs share. */
export interface Context<Params = unknown> {
  readonly inputs: readonly TypedArray[];
  readonly outputs: readonly TypedArray[];
  readonly scalars: readonly number[];
  readonly params: Params;
  readonly badIndices: BadIndices;
  registersTaken: number;
}

type Task = (start: number, count: number) => void;

const positions = new Int32Array(INTERPRETER_BLOCK);

// Kernels run one at a time and share their registers, as making them would be most of a small kernel's time.
const registers: Float64Array[] = [];

function takeRegister(context: Context): Float64Array {
  registers[context.registersTaken] ??= new Float64Array(INTERPRETER_BLOCK);
  return registers[context.registersTaken++];
}

/** A task that fills `positions` with where `layout` puts each element of a block. */
function walker(layout: Layout): Task {
  const { shape, strides, offset } = simplify(layout);
  const places = stridesOf(shape);
  const rowLength = shape.at(-1) ?? 1;
  const step = strides.at(-1) ?? 0;
  return (start, count) => {
    for (let done = 0; done < count; ) {
      let position = offset;
      let rest = start + done;
      const end = Math.min(count, done + rowLength - (rest % rowLength));
      for (let axis = 0; axis < shape.length; axis++) {
        const coordinate = Math.floor(rest / places[axis]);
        rest -= coordinate * places[axis];
        position += coordinate * strides[axis];
      }
      for (; done < end; done++, position += step) positions[done] = position;
    }
  };
}

/** A program bound to its inputs. */
export class Evaluator {
  /** The number of elements, in the row-major order of all the program's axes. */
  readonly size: number;
  /** The block's values, one register for each result of the program. */
  readonly results: readonly Float64Array[];
  /** Where the algorithm leaves the block's values for a store. */
  readonly incoming: Float64Array;
  private readonly registers: Float64Array[];
  private readonly tasks: Task[] = [];

  constructor(
    program: Program | Store,
    private readonly context: Context,
  ) {
    this.size = sizeOf(program.groups.flat());
    this.incoming = takeRegister(context);
    this.registers = program.instructions.map(({ kind }) =>
      kind === 'incoming' ? this.incoming : takeRegister(context),
    );
    this.results = program.results.map((result) => this.registers[result]);
    program.instructions.forEach((instruction, i) => {
      const task = this.taskFor(instruction, this.registers[i], program);
      if (task) this.tasks.push(task);
    });
    if ('target' in program) this.tasks.push(this.writer(program.target));
  }

  /** Computes one block; a store also writes it out. */
  run(start: number, count: number): void {
    for (const task of this.tasks) task(start, count);
  }

  /** Calls `visit` for each block in order, without computing it. */
  eachBlock(visit: Task): void {
    for (let start = 0; start < this.size; start += INTERPRETER_BLOCK)
      visit(start, Math.min(INTERPRETER_BLOCK, this.size - start));
  }

  /** Computes each block in order, and hands it to `visit`. */
  runAll(visit?: Task): void {
    this.eachBlock((start, count) => {
      this.run(start, count);
      visit?.(start, count);
    });
  }

  private locator(address: Address): Task {
    const walk = walker(address);
    return (start, count) => {
      walk(start, count);
      for (const { value, stride } of address.terms) {
        const indices = this.registers[value];
        for (let i = 0; i < count; i++) positions[i] += Math.imul(indices[i], stride);
      }
    };
  }

  private writer(target: Layout): Task {
    const [output] = this.context.outputs;
    const { results } = this;
    const [values] = results;
    if (isContiguous(target) && results.length === 1)
      return (start, count) => output.set(values.subarray(0, count), target.offset + start);
    const walk = walker(target);
    return (start, count) => {
      walk(start, count);
      for (const [word, words] of results.entries())
        for (let i = 0; i < count; i++) output[positions[i] * results.length + word] = words[i];
    };
  }

  private loader(source: TypedArray, address: Address, out: Float64Array): Task {
    if (address.terms.length === 0 && isContiguous(address) && address.offset >= 0) {
      return (start, count) =>
        out.set(source.subarray(address.offset + start, address.offset + start + count));
    }
    const locate = this.locator(address);
    return (start, count) => {
      locate(start, count);
      for (let i = 0; i < count; i++) out[i] = source[positions[i]];
    };
  }

  private checker(
    { index: check, bound, fromEnd }: Instruction & { kind: 'check' },
    operands: readonly Float64Array[],
    out: Float64Array,
  ): Task {
    const [indices] = operands;
    const { badIndices } = this.context;

    return (_, count) => {
      for (let i = 0; i < count; i++) {
        const index = fromEnd && indices[i] < 0 ? indices[i] + bound : indices[i];
        const good = index >= 0 && index < bound;
        out[i] = good ? index : 0;
        if (good || indices[i] >>> 0 <= (badIndices.get(check)?.[0] ?? 0)) continue;
        badIndices.set(
          check,
          operands.map((operand) => operand[i] >>> 0),
        );
      }
    };
  }

  private taskFor(instruction: Instruction, out: Float64Array, program: Program): Task | undefined {
    switch (instruction.kind) {
      case 'incoming':
      case 'parameter':
        return undefined;
      case 'scalar':
        out.fill(this.context.scalars[instruction.index], 0, this.size);
        return undefined;
      case 'literal':
        out.fill(instruction.value, 0, this.size);
        return undefined;
      case 'position': {
        const locate = this.locator(instruction.address);
        return (start, count) => {
          locate(start, count);
          out.set(positions.subarray(0, count));
        };
      }
      case 'load':
        return this.loader(this.context.inputs[instruction.input], instruction.address, out);
      case 'check':
        return this.checker(
          instruction,
          instruction.operands.map((operand) => this.registers[operand]),
          out,
        );
      case 'sum': {
        const terms = instruction.operands.map((operand) => this.registers[operand]);
        return (_, count) => {
          out.fill(0, 0, count);
          for (const term of terms) for (let i = 0; i < count; i++) out[i] += term[i];
          narrow(out, instruction.dtype, count);
        };
      }
      case 'apply': {
        const { op, operands, dtype } = instruction;
        const loop = loopFor(op, operandDType(program, instruction), dtype);
        const [a, b = a, c = a, d = a] = operands.map((operand) => this.registers[operand]);
        return (_, count) => loop(out, a, b, c, count, d);
      }
    }
  }
}

/** Passes all of an algorithm's values, which their dtype holds exactly, through a store. */
export function storeAll(store: Store, values: TypedArray | Float64Array, context: Context): void {
  const sink = new Evaluator(store, context);
  sink.eachBlock((start, count) => {
    sink.incoming.set(values.subarray(start, start + count));
    sink.run(start, count);
  });
}

/**
 * Cuts a block into the stretches that lie within one row of `length` steps. `from` and `to` are positions in the
 * block, and `step` is that of `from` in its row.
 */
export function eachStretch(
  start: number,
  count: number,
  length: number,
  visit: (row: number, step: number, from: number, to: number) => void,
): void {
  let row = Math.floor(start / length);
  for (let from = 0, step = start - row * length; from < count; row++, step = 0) {
    const to = Math.min(count, from + length - step);
    visit(row, step, from, to);
    from = to;
  }
}
