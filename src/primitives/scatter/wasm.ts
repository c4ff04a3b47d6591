import type { Assembler, Local } from '../../engine/backends/cpu/wasm/assembler.js';
import { toDoubles } from '../../engine/backends/cpu/wasm/doubles.js';
import { elementAccess } from '../../engine/backends/cpu/wasm/elements.js';
import type { Operand } from '../../engine/backends/cpu/wasm/instructions.js';
import { f32, f64, f64x2, i32, i32x4, v128 } from '../../engine/backends/cpu/wasm/instructions.js';
import { overElements } from '../../engine/backends/cpu/wasm/loops.js';
import { applyToLanes } from '../../engine/backends/cpu/wasm/vector-ops.js';
import { bytesOf, isFloat } from '../../engine/basics/dtype.js';
import { sizeOf, upTo } from '../../engine/basics/shape.js';
import { MOST_PLACES_PER_LANE, MOST_PLACES_PER_UPDATE } from '../../engine/basics/tuning.js';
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

/** Adds floats up in doubles: in one copy of the output, or if that is small in one for each lane. A dropped update goes to a spare place. */
function addInDoubles(code: Assembler, load: Program): void {
  const { size } = code.outputs[0];
  const [output, count] = [code.buffer('output', 0), code.argument(size)];
  const cellBytes = size <= MOST_PLACES_PER_LANE ? 32 : 8;
  const sums = code.scratch(cellBytes * (size + 1));
  const cellAt = (position: Operand): Local => code.integer(i32.add(sums, i32.mul(position, cellBytes)));
  const wordAt = (position: Operand): Operand => i32.add(output, i32.mul(position, 4));
  const copies = upTo(cellBytes / 8).map((copy) => 8 * copy);
  code.count(0, count, (i) => {
    const [cell, first] = [cellAt(i), code.local('f64', f64.promote(f32.load(wordAt(i))))];
    // Adding -0 changes nothing, not even the sign of a zero.
    const nothing = f64x2.extractLane(0, code.doubles(-0));
    code.emit(copies.map((offset) => f64.store(cell, offset, offset ? nothing : first)));
  });
  const spare = code.splat(size);
  overElements(code, load, ({ results: [positions, updates] }, lanes) => {
    const offsets = code.vector(i32x4.shl(i32x4.minU(positions, spare), Math.log2(cellBytes)));
    const halves = toDoubles(code, updates, 'float32');
    for (const lane of upTo(lanes)) {
      const [cell, copy] = [code.integer(i32.add(sums, i32x4.extractLane(lane, offsets))), copies[lane] ?? 0];
      code.emit(
        f64.store(cell, copy, f64.add(f64.load(cell, copy), f64x2.extractLane(lane & 1, halves[lane >> 1]))),
      );
    }
  });
  code.count(0, count, (i) => {
    const cell = cellAt(i);
    const total = copies
      .map((offset): Operand => f64.load(cell, offset))
      .reduce((sum, part) => f64.add(sum, part));
    code.emit(f32.store(wordAt(i), 0, f64.demote(total)));
  });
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
    code.emit(elementAccess[bytesOf(dtype)].storeLane(lane, address, value));
  });
  return true;
}
