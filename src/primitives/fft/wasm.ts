/** A stage on the CPU. Each lane of a vector has a row of its own, so a butterfly needs no shuffles, whatever its radix. */

import type { Assembler, Local } from '../../engine/backends/cpu/wasm/assembler.js';
import { axesOf, mergeAxes } from '../../engine/backends/cpu/wasm/axes.js';
import type { Operand } from '../../engine/backends/cpu/wasm/instructions.js';
import { f32x4, i32, v128 } from '../../engine/backends/cpu/wasm/instructions.js';
import { overAxes, overLanesOverlapping } from '../../engine/backends/cpu/wasm/loops.js';
import { Scope } from '../../engine/backends/cpu/wasm/scope.js';
import { sizeOf, upTo } from '../../engine/basics/shape.js';
import type { Program } from '../../engine/plan/program.js';
import { Butterflies, type Complex } from './butterflies.js';
import { radicesOf } from './factors.js';
import { computedRoots, inFloats, knownRoots, rotate } from './roots.js';
import type { StageSpec } from './stage.js';

/** The bytes of one step of four rows: their real parts, and then their imaginary ones. */
const STEP = 32;

type Value = Complex<Operand>;

const stepOf = (row: Operand, k: Operand): Operand => i32.add(row, i32.mul(k, STEP));

/** Writes the work on four rows in scratch space. */
class RowWriter {
  /** Where the rows are now. Each pass writes them to the spare place, and exchanges the two. */
  readonly rows: Local;
  private readonly spare: Local;
  private readonly formulas: Butterflies<Operand>;
  /** The cosines and the sines of `-πk / length`, for a whole turn. */
  private readonly tables: Local[];

  constructor(
    private readonly code: Assembler,
    private readonly length: number,
  ) {
    const named =
      (instruction: (...operands: Operand[]) => Operand) =>
      (...operands: Operand[]): Operand =>
        code.vector(instruction(...operands));
    const [add, sub, mul, neg] = [f32x4.add, f32x4.sub, f32x4.mul, f32x4.neg].map(named);
    this.formulas = new Butterflies({ add, sub, mul, neg, constant: (value) => code.constant(value) });
    [this.rows, this.spare] = [0, 1].map(() => code.integer(code.scratch(STEP * (length + 1))));
    this.tables = [0, 1].map(() => code.scratch(8 * length + 16));
    const [roots, step] = [upTo(4), [4, 4, 4, 4]].map((steps) => knownRoots(code, steps, 2 * length));
    const fill = (k: Local): void => {
      const root = inFloats(code, roots);
      rotate(code, roots, step);
      code.emit(this.tables.map((table, part) => v128.store(i32.add(table, i32.mul(k, 4)), 0, root[part])));
    };
    code.count(0, code.argument(2 * length), fill, 4);
  }

  read(address: Operand): Value {
    const at = this.code.integer(address);
    return [this.code.vector(v128.load(at, 0)), this.code.vector(v128.load(at, 16))];
  }

  write(address: Operand, [re, im]: Value): void {
    const at = this.code.integer(address);
    this.code.emit(v128.store(at, 0, re), v128.store(at, 16, im));
  }

  /** Stockham's passes. */
  transform(): void {
    const { code, length } = this;
    const radices = radicesOf(length);
    const done = code.integer(STEP);
    for (const radix of new Set(radices)) {
      code.count(0, code.argument(radices.filter((each) => each === radix).length), () => {
        const gap = code.argument((STEP * length) / radix);
        this.butterflies(radix, gap, done);
        code.count(done, gap, (start) => this.butterflies(radix, gap, done, start), done);
        code.set(done, i32.mul(done, radix));
        const written = code.integer(this.spare);
        code.set(this.spare, this.rows);
        code.set(this.rows, written);
      });
    }
  }

  /** Untangles the bins from 0 to `length` in place, and multiplies them by `scale`. */
  untangle(scale: number): void {
    const { code, formulas, rows } = this;
    const last = code.argument(this.length);
    code.count(0, code.argument((this.length >> 1) + 1), (k) => {
      const places = [k, i32.sub(last, k)].map((bin) => code.integer(stepOf(rows, bin)));
      const bins = formulas.untangled(this.read(places[0]), this.read(places[1]), this.lookUp(i32.mul(k, 4)));
      for (const side of [1, 0])
        this.write(places[side], scale === 1 ? bins[side] : formulas.scaled(bins[side], scale));
    });
  }

  /** Returns what turns bin `k` by `exp(-2πi × part × k / whole)`. The powers are kept for as long as the parts stay the same. */
  turner(whole: number): (part: Local) => (z: Value, k: Local) => Value {
    const { code, formulas } = this;
    const [powers, length] = [code.scratch(2 * STEP * this.length), code.argument(this.length)];
    const known = code.vector(code.splat(-1));
    this.write(powers, [code.constant(1), code.constant(0)]);
    // The table doubles by one exact root at a time, so that few roundings meet in any power.
    const double = (root: Value, count: Local): void => {
      code.count(0, count, (k) =>
        this.write(stepOf(powers, i32.add(k, count)), formulas.times(this.read(stepOf(powers, k)), root)),
      );
      code.set(count, i32.add(count, count));
    };
    return (part) => {
      code.when(v128.anyTrue(v128.xor(part, known)), () => {
        const count = code.integer(1);
        const roots = computedRoots(code, part, whole);
        code.repeatWhile(i32.ltS(count, length), () => {
          double(inFloats(code, roots), count);
          rotate(code, roots, roots);
        });
        code.set(known, part);
      });
      return (z, k) => formulas.times(z, this.read(stepOf(powers, k)));
    };
  }

  private lookUp(offset: Operand): Value {
    const [re, im] = this.tables.map((table) => this.code.vector(v128.load32Splat(i32.add(table, offset))));
    return [re, im];
  }

  /** The butterflies from `start`, which share their roots. Those from 0 need none. All distances are in bytes. */
  private butterflies(radix: number, gap: Local, done: Local, start?: Local): void {
    const { code, formulas } = this;
    const roots = upTo(radix).map((k) => start && k > 0 && this.lookUp(i32.mul(i32.shrU(start, 2), k)));
    const from = code.integer(i32.add(this.rows, start ?? 0));
    const to = code.integer(i32.add(this.spare, i32.mul(start ?? 0, radix)));
    const end = code.integer(i32.add(from, done));
    code.repeatWhile(i32.ltU(from, end), () => {
      const values = upTo(radix).map((j) => this.read(i32.add(from, i32.mul(gap, j))));
      formulas.transform(values).forEach((bin, k) => {
        const root = roots[k];
        this.write(i32.add(to, i32.mul(done, k)), root ? formulas.times(bin, root) : bin);
      });
      for (const pointer of [from, to]) code.set(pointer, i32.add(pointer, STEP));
    });
  }
}

/** The program that gives each row its part. */
function partsOf({ groups }: Program): Program {
  const strides = groups.flatMap((axes, group) => axes.map(() => +(group === 1)));
  const address = { shape: groups.flat(), strides, offset: 0, terms: [] };
  return { groups, instructions: [{ kind: 'position', dtype: 'int32', address }], results: [0] };
}

/** Loads four rows into scratch space, transforms them there, and stores them. */
export function compileStage({ length, realEnd, ...spec }: StageSpec, code: Assembler): boolean {
  const [load, store] = mergeAxes(0, ...mergeAxes(1, ...mergeAxes(2, spec.load, spec.store)));
  const shape = load.groups.flat();
  const [steps] = axesOf(load, 3);
  // Along the last axis that fills the lanes, neighbouring rows are nearest in memory.
  const lanes = upTo(steps).reduce((best, axis) => (shape[axis] >= Math.min(shape[best], 4) ? axis : best));
  const others = upTo(steps).filter((axis) => axis !== lanes);
  const parts = sizeOf(load.groups[1]);
  const writer = new RowWriter(code, length);
  const turnerFor = parts > 1 ? writer.turner(length * parts) : undefined;
  const scopes = [load, store, partsOf(load)].map((program) => Scope.of(code, program));
  overAxes(code, load, others, scopes, (outer) =>
    overLanesOverlapping(code, lanes, shape[lanes], outer, ([source, sink, part]) => {
      code.count(0, code.argument(shape[steps]), (k) => {
        const [re, im] = source.at(steps, k).results;
        writer.write(stepOf(writer.rows, k), [re, im]);
      });
      if (realEnd === 'output') writer.untangle(1);
      writer.transform();
      if (realEnd === 'input') {
        writer.write(stepOf(writer.rows, code.argument(length)), writer.read(writer.rows));
        writer.untangle(0.5);
      }
      const turn = turnerFor?.(part.results[0]);
      code.count(0, code.argument(store.groups[3][0]), (k) => {
        const bin = writer.read(stepOf(writer.rows, k));
        sink.at(steps, k).store(...(turn?.(bin, k) ?? bin).map((value) => code.vector(value)));
      });
    }),
  );
  return true;
}
