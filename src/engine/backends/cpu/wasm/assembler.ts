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
import { f32x4, i32, leb, push, v128 } from './instructions.js';

const types = { i32: 0x7f, i64: 0x7e, f64: 0x7c, v128: 0x7b } as const;

/** The type of a local variable. */
export type ValueKind = keyof typeof types;

/** A local variable, which is also the code that reads it. Four lanes of float64 take two, and the second is `high`. */
export type Local = readonly Code[] & { readonly index: number; readonly high?: Local };

/** An argument that each call fills in: the address of a buffer, or the bits of a scalar. */
export interface Blank {
  readonly word: number;
  readonly of: 'input' | 'output' | 'scratch' | 'scalar';
  readonly index: number;
  readonly dtype?: DType;
}

/** A function that the module imports: a scalar op on operands of a dtype, or `report`. */
export type Import = readonly [op: ScalarOpName, dtype: DType] | 'report';

/** Where a failed check leaves its bad lanes and then its operands, for `report`. The arguments come after. */
export const REPORT_BYTES = 1024;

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
  /** The scratch space that it has asked for. */
  scratchBytes = 0;
  private readonly importTypes: number[] = [];
  private readonly locals: number[] = [];
  private readonly prologue: Code[] = [];
  private readonly body: Code[] = [];
  private readonly shared = new Map<string, Local>();

  constructor(
    readonly outputs: readonly BufferType[],
    /** Whether the engine has a fused multiply-add. */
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

  /** `a × b + c` on floats, rounded once where the engine can. */
  multiplyAdd(a: Operand, b: Operand, c: Operand): Operand {
    return this.fusesProducts ? f32x4.relaxedMadd(a, b, c) : f32x4.add(f32x4.mul(a, b), c);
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
    return this.call([op, dtype], isFloat(result) ? 1 : 2, operands);
  }

  /** Tells JavaScript that the check `index`, which has `count` operands, has failed. */
  report(index: number, count: number): void {
    this.emit(this.call('report', 3, [index, count]));
  }

  /** The module's bytes. It imports its memory and functions from `m`, by their positions, and exports `run`. */
  finish(): number[] {
    const doubles = list([types.f64, types.f64, types.f64, types.f64]);
    const signatures = [
      [0, 0],
      [doubles, 1, types.f64],
      [doubles, 1, types.i32],
      [2, types.i32, types.i32, 0],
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

  private call(wanted: Import, type: number, operands: readonly Operand[]): readonly Code[] {
    let index = this.imports.findIndex((known) => `${known}` === `${wanted}`);
    if (index < 0) {
      index = this.imports.push(wanted) - 1;
      this.importTypes.push(type);
    }
    return [operands.map(push), 0x10, leb(index)];
  }

  private read(kind: ValueKind, load: (address: Operand, offset: number) => Code, ...words: number[]): Local {
    const local = this.local(kind);
    this.prologue.push(load(0, REPORT_BYTES + 4 * this.words.length), 0x21, leb(local.index));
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
