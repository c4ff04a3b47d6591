/**
 * Writes the one function of a kernel's module. Every length, stride and address is an argument, which the function reads from the
 * start of memory, so that the code depends on structure alone.
 */

import type { DType } from '../../../basics/dtype.js';
import { isFloat } from '../../../basics/dtype.js';
import { wordOf } from '../../../basics/words.js';
import type { ScalarOpName } from '../../../graph/scalar-ops.js';
import type { BufferType } from '../../../plan/kernel.js';
import type { Code, Operand } from './instructions.js';
import { f32x4, type f64x2, i32, i32x4, leb, push, v128 } from './instructions.js';

const types = { i32: 0x7f, i64: 0x7e, f64: 0x7c, v128: 0x7b } as const;

/** The type of a local variable. */
type ValueKind = keyof typeof types;

/** A local variable, which is also the code that reads it. */
export type Local = readonly Code[] & {
  readonly index: number;
  /** Four lanes of float64 take two variables. This is the second. */
  readonly high?: Local;
  /** For the bools of a comparison: the same as lanes of all ones or none. */
  readonly mask?: Local;
};

/** An argument that each call fills in: the address of a buffer, or the bits of a scalar. */
export interface Blank {
  readonly word: number;
  readonly of: 'input' | 'output' | 'scratch' | 'scalar';
  readonly index: number;
  readonly dtype?: DType;
}

/** A function that the module imports: a scalar op on operands of a dtype. */
export type Import = readonly [op: ScalarOpName, dtype: DType];

/** Where among the arguments a check leaves a vector of its bad indices, which are never 0, and then one for each witness. */
export interface Report {
  readonly check: number;
  readonly word: number;
  readonly operands: number;
}

const list = (items: readonly Code[]): Code => [leb(items.length), items];
const flat = (code: Code, bytes: number[] = []): number[] => {
  if (typeof code === 'number') bytes.push(code);
  else for (const part of code) flat(part, bytes);
  return bytes;
};
const sized = (code: Code): Code => list(flat(code));
const text = (name: string): Code => list([...name].map((letter) => letter.charCodeAt(0)));

/** See the file's header. */
export class Assembler {
  readonly words: number[] = [];
  readonly blanks: Blank[] = [];
  readonly imports: Import[] = [];
  readonly reports: Report[] = [];
  /** The scratch space that it has asked for. */
  scratchBytes = 0;
  private readonly importTypes: number[] = [];
  private readonly locals: number[] = [];
  private readonly prologue: Code[] = [];
  private readonly body: Code[] = [];
  private readonly shared = new Map<string, Local>();

  constructor(
    readonly outputs: readonly BufferType[],
    /** Whether the engine has the relaxed vector instructions, a fused multiply-add among them. */
    readonly fusesProducts: boolean,
  ) {}

  /** Adds statements. */
  emit(...statements: Code[]): void {
    this.body.push(statements);
  }

  /** A new variable, set to `value` if there is one. */
  local(kind: ValueKind, value?: Operand): Local {
    const index = this.locals.push(types[kind]) - 1;
    const local = Object.assign([0x20, leb(index)], { index });
    if (value !== undefined) this.set(local, value);
    return local;
  }

  /** A new vector variable. */
  vector(value: Operand): Local {
    return this.local('v128', value);
  }

  /** A vector in a variable. Only one that has more to it than its own variable is not copied. */
  held(value: Operand): Local {
    const { high, mask } = value as Local;
    return high || mask ? (value as Local) : this.vector(value);
  }

  /** A new integer variable. */
  integer(value: Operand): Local {
    return this.local('i32', value);
  }

  set({ index }: Local, value: Operand): void {
    this.emit(push(value), 0x21, leb(index));
  }

  /** An i32 argument. */
  argument(value: number): Local {
    return this.read('i32', i32.load, value);
  }

  /** An argument that is a vector of four words. */
  words4(...words: number[]): Local {
    return this.read('v128', v128.load, ...words);
  }

  /** A vector of `value`. Equal ones are shared, so it must not depend on a length or a scalar. */
  constant(value: number, dtype: DType = 'float32'): Local {
    const word = wordOf(value, dtype);
    return this.once(`${word}`, () => this.splat(word));
  }

  /** An argument that is a vector of one word. */
  splat(word: number): Local {
    return this.read('v128', v128.load32Splat, word);
  }

  /** An argument that is a vector of one double. */
  doubles(value: number): Local {
    return this.words4(...new Int32Array(Float64Array.of(value, value).buffer));
  }

  /** `constant`, for a double. */
  doubleConstant(value: number): Local {
    return this.once(`${value} ${1 / value}`, () => this.doubles(value));
  }

  /** The address of one of the call's buffers. */
  buffer(of: 'input' | 'output', index: number): Local {
    return this.once(of + index, () => this.blank({ of, index }, () => this.argument(0)));
  }

  /** A vector of one of the call's scalars. */
  scalar(index: number, dtype: DType): Local {
    return this.once(`scalar${index}`, () => this.blank({ of: 'scalar', index, dtype }, () => this.splat(0)));
  }

  /** The address of `bytes` of scratch space, which hold anything. */
  scratch(bytes: number): Local {
    const index = this.scratchBytes;
    this.scratchBytes += Math.ceil(bytes / 64) * 64;
    return this.blank({ of: 'scratch', index }, () => this.argument(0));
  }

  /** `a × b + c` on floats, or on the `lanes` given. It is rounded once where the engine can. */
  multiplyAdd(a: Operand, b: Operand, c: Operand, lanes: typeof f32x4 | typeof f64x2 = f32x4): Operand {
    return this.fusesProducts ? lanes.relaxedMadd(a, b, c) : lanes.add(lanes.mul(a, b), c);
  }

  /** The lanes of `a` where those of `mask` are all ones, and of `b` where they are zero. */
  select(a: Operand, b: Operand, mask: Operand): Operand {
    return (this.fusesProducts ? i32x4.relaxedLaneSelect : v128.bitselect)(a, b, mask);
  }

  /** Runs `body` for each `step`th integer from `start` to before `end`, which must be a variable or a constant. */
  count(start: Operand, end: Operand, body: (i: Local) => void, step: Operand = 1): Local {
    const i = this.integer(start);
    this.repeatWhile(i32.ltS(i, end), () => {
      body(i);
      this.set(i, i32.add(i, step));
    });
    return i;
  }

  /** Runs `body` for as long as `condition` holds. */
  repeatWhile(condition: Operand, body: () => void): void {
    this.when(condition, () => {
      this.emit(0x03, 0x40);
      body();
      this.emit(push(condition), 0x0d, 0, 0x0b);
    });
  }

  when(condition: Operand, then: () => void, otherwise?: () => void): void {
    this.emit(push(condition), 0x04, 0x40);
    then();
    if (otherwise) this.emit(0x05);
    otherwise?.();
    this.emit(0x0b);
  }

  /** Calls a scalar op in JavaScript on four doubles. It returns a double, or an i32 if its result is no float. */
  callOp(op: ScalarOpName, dtype: DType, result: DType, operands: readonly Operand[]): readonly Code[] {
    let index = this.imports.findIndex((known) => known[0] === op && known[1] === dtype);
    if (index < 0) {
      index = this.imports.push([op, dtype]) - 1;
      this.importTypes.push(isFloat(result) ? 1 : 2);
    }
    return [operands.map(push), 0x10, leb(index)];
  }

  /** The address of the report of `check`, which starts as zeros. A call to JavaScript would cost the loop around it its registers. */
  reportOf(check: number, operands: number): number {
    let report = this.reports.find((known) => known.check === check);
    if (!report) {
      report = { check, word: this.words.length, operands };
      this.reports.push(report);
      this.words.push(...new Int32Array(4 * operands));
    }
    return 4 * report.word;
  }

  /** Fails the first check of a routine with the integer `bits`, which are not 0. Of several, the largest is reported. */
  fail(bits: Operand): void {
    const report = this.reportOf(0, 1);
    this.emit(v128.store(report, 0, i32x4.maxU(v128.load(report), i32x4.splat(bits))));
  }

  /** The module's bytes. It imports its memory and functions from `m`, by their positions, and exports `run`. */
  finish(): number[] {
    const doubles = list([types.f64, types.f64, types.f64, types.f64]);
    const signatures = [
      [0, 0],
      [doubles, 1, types.f64],
      [doubles, 1, types.i32],
    ];
    const imports = this.importTypes.map((type, i): Code => [text('m'), text(`${i}`), 0, type]);
    const locals = list(this.locals.map((type) => [1, type]));
    const sections: [number, Code[]][] = [
      [1, signatures.map((signature) => [0x60, signature])],
      [2, [...imports, [text('m'), text('memory'), 2, 0, 0]]],
      [3, [0]],
      [7, [[text('run'), 0, leb(imports.length)]]],
      [10, [sized([locals, this.prologue, this.body, 0x0b])]],
    ];
    return flat([0, 0x61, 0x73, 0x6d, 1, 0, 0, 0, sections.map(([id, items]) => [id, sized(list(items))])]);
  }

  private read(kind: ValueKind, load: (address: Operand, offset: number) => Code, ...words: number[]): Local {
    const local = this.local(kind);
    this.prologue.push(load(0, 4 * this.words.length), 0x21, leb(local.index));
    this.words.push(...words);
    return local;
  }

  private blank(blank: Omit<Blank, 'word'>, make: () => Local): Local {
    this.blanks.push({ ...blank, word: this.words.length });
    return make();
  }

  private once(key: string, make: () => Local): Local {
    const local = this.shared.get(key) ?? make();
    this.shared.set(key, local);
    return local;
  }
}
