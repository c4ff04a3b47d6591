import type { Assembler, Local } from '../../engine/backends/cpu/wasm/assembler.js';
import type { Code, Operand } from '../../engine/backends/cpu/wasm/instructions.js';
import { f32x4, f64, f64x2, i32, i32x4, v128 } from '../../engine/backends/cpu/wasm/instructions.js';
import { overElements } from '../../engine/backends/cpu/wasm/loops.js';
import { applyToLanes } from '../../engine/backends/cpu/wasm/vector-ops.js';
import { bytesOf, isFloat, isPacked } from '../../engine/basics/dtype.js';
import { sizeOf, upTo } from '../../engine/basics/shape.js';
import { MOST_PLACES_PER_UPDATE } from '../../engine/basics/tuning.js';
import type { Program } from '../../engine/plan/program.js';
import { joinOps } from '../folds.js';
import type { ScatterSpec } from './index.js';

/** Calls `put` with the position and the lane of each update that is not dropped. */
function eachUpdate(
  code: Assembler,
  load: Program,
  put: (position: Local, updates: Local, lane: number) => void,
): void {
  const size = code.argument(code.outputs[0].size);
  overElements(code, load, ({ results: [positions, updates] }, lanes) => {
    for (const lane of upTo(lanes)) {
      const position = code.integer(i32x4.extractLane(lane, positions));
      code.when(i32.ltU(position, size), () => put(position, updates, lane));
    }
  });
}

/** Adds floats up in a copy of the output in doubles. */
function addInDoubles(code: Assembler, load: Program): void {
  const [output, size] = [code.buffer('output', 0), code.argument(code.outputs[0].size)];
  const sums = code.scratch(8 * code.outputs[0].size + 32);
  const eachPair = (body: (word: Operand, double: Operand) => Code): void => {
    code.count(
      0,
      size,
      (i) => code.emit(body(i32.add(output, i32.mul(i, 4)), i32.add(sums, i32.mul(i, 8)))),
      2,
    );
  };
  eachPair((word, double) => v128.store(double, 0, f64x2.promoteLow(v128.load(word))));
  eachUpdate(code, load, (position, updates, lane) => {
    const cell = code.integer(i32.add(sums, i32.mul(position, 8)));
    code.emit(f64.store(cell, 0, f64.add(f64.load(cell), f64.promote(f32x4.extractLane(lane, updates)))));
  });
  eachPair((word, double) => v128.store64Lane(0, word, f32x4.demote(v128.load(double))));
}

/** Writes the updates one by one, in order. A few float updates for a large output are left to the interpreter's map. */
export function compileScatter({ mode, load }: ScatterSpec, code: Assembler): boolean {
  const [{ dtype, size }] = code.outputs;
  if (mode === 'add' && isFloat(dtype)) {
    if (size > MOST_PLACES_PER_UPDATE * sizeOf(load.groups[0])) return false;
    addInDoubles(code, load);
    return true;
  }
  eachUpdate(code, load, (position, updates, lane) => {
    const address = code.integer(i32.add(code.buffer('output', 0), i32.mul(position, bytesOf(dtype))));
    const sets = mode === 'set' || mode === 'setDistinct';
    const value = sets
      ? updates
      : applyToLanes(code, joinOps[mode], dtype, [code.vector(v128.load32Splat(address)), updates]);
    code.emit(
      isPacked(dtype) ? v128.store8Lane(4 * lane, address, value) : v128.store32Lane(lane, address, value),
    );
  });
  return true;
}
