/** A compiled scatter. It takes the updates in order, four at a time. */

import type { Assembler, Local } from '../../engine/backends/cpu/wasm/assembler.js';
import { withFewestAxes } from '../../engine/backends/cpu/wasm/axes.js';
import { toDoubles } from '../../engine/backends/cpu/wasm/doubles.js';
import { elementAccess } from '../../engine/backends/cpu/wasm/elements.js';
import type { Operand } from '../../engine/backends/cpu/wasm/instructions.js';
import { f32, f64, f64x2, i32, i32x4, v128 } from '../../engine/backends/cpu/wasm/instructions.js';
import { overElements } from '../../engine/backends/cpu/wasm/loops.js';
import { Scope } from '../../engine/backends/cpu/wasm/scope.js';
import { applyToLanes } from '../../engine/backends/cpu/wasm/vector-ops.js';
import { bytesOf, isFloat } from '../../engine/basics/dtype.js';
import { sizeOf, upTo } from '../../engine/basics/shape.js';
import {
  MOST_PLACES_PER_LANE,
  MOST_PLACES_PER_UPDATE,
  SHORTEST_VECTOR_ROW,
} from '../../engine/basics/tuning.js';
import type { Program } from '../../engine/plan/program.js';
import { flattened } from '../../engine/plan/program.js';
import { joinOps } from '../folds.js';
import type { ScatterSpec } from './index.js';
import { withStoredPositions } from './stored-positions.js';

/** The ways to write the updates of a scope, whose results are the positions and the updates. */
interface Writer {
  /** For any positions, of which the first `lanes` count. */
  any(scope: Scope, lanes: number): void;
  /** For four positions that are in range. */
  inRange(scope: Scope, positions: readonly Operand[]): void;
  /** For four neighbours that are in range. */
  inRow(scope: Scope, first: Operand): void;
}

/** Whether the updates come in rows, whose positions are then mostly neighbours. */
const hasRows = ({ groups: [shape] }: Program): boolean =>
  shape.length > 1 && shape[shape.length - 1] >= SHORTEST_VECTOR_ROW;

/** Taking lanes out of a vector is most of a scatter's work, so this avoids it where it can. */
function overUpdates(code: Assembler, program: Program, { any, inRange, inRow }: Writer): void {
  const { size } = code.outputs[0];
  const [shape] = program.groups;
  const limit = code.splat(size);
  const areInRange = (positions: Local): Operand => i32x4.ltU(positions, limit);
  const simpler = shape.length === 1 && withStoredPositions(program, size);
  if (simpler) {
    const [whole, stored] = [program, simpler].map((each) => Scope.of(code, each));
    const visit = (i: Local): void => {
      const scope = stored.at(0, i, true);
      const address = scope.addressOf(0) as Local;
      code.when(
        i32x4.allTrue(areInRange(scope.results[0])),
        () =>
          inRange(
            scope,
            upTo(4).map((lane) => i32.load(address, 4 * lane)),
          ),
        () => any(whole.at(0, i, true), 4),
      );
    };
    const reached = code.count(0, code.argument(shape[0] - 3), visit, 4);
    code.count(reached, code.argument(shape[0]), (i) => any(whole.at(0, i), 1));
    return;
  }
  overElements(code, program, (scope, lanes) => {
    if (lanes < 4 || !hasRows(program)) return any(scope, lanes);
    const [positions] = scope.results;
    const row = i32x4.add(v128.shuffle(positions, positions, [0, 0, 0, 0]), code.words4(0, 1, 2, 3));
    code.when(
      i32x4.allTrue(v128.and(i32x4.eq(positions, row), areInRange(positions))),
      () => inRow(scope, i32x4.extractLane(0, positions)),
      () => any(scope, lanes),
    );
  });
}

/** Adds floats up in doubles: in one copy of the output, or if that is small in one for each lane. A dropped update goes to a spare place. */
function addInDoubles(code: Assembler, load: Program): void {
  const { size } = code.outputs[0];
  const [output, count] = [code.buffer('output', 0), code.argument(size)];
  // The lanes of a row never meet.
  const cellBytes = size <= MOST_PLACES_PER_LANE && !hasRows(load) ? 32 : 8;
  const sums = code.scratch(cellBytes * (size + 1));
  const cellAt = (position: Operand): Local =>
    code.integer(i32.add(sums, i32.shl(position, Math.log2(cellBytes))));
  const wordAt = (position: Operand): Operand => i32.add(output, i32.mul(position, 4));
  const copies = upTo(cellBytes / 8).map((copy) => 8 * copy);
  code.count(0, count, (i) => {
    const [cell, first] = [cellAt(i), code.local('f64', f64.promote(f32.load(wordAt(i))))];
    // Adding -0 changes nothing, not even the sign of a zero.
    const nothing = f64x2.extractLane(0, code.doubles(-0));
    code.emit(copies.map((offset) => f64.store(cell, offset, offset ? nothing : first)));
  });
  const halvesOf = (scope: Scope): Local[] => toDoubles(code, scope.results[1], 'float32');
  const addEach = (scope: Scope, positions: readonly Operand[], stored?: Local): void => {
    const halves = halvesOf(scope);
    positions.forEach((position, lane) => {
      const [cell, copy] = [cellAt(position), copies[lane] ?? 0];
      const update = stored
        ? f64.promote(f32.load(stored, 4 * lane))
        : f64x2.extractLane(lane & 1, halves[lane >> 1]);
      code.emit(f64.store(cell, copy, f64.add(f64.load(cell, copy), update)));
    });
  };
  const addRow = (scope: Scope, first: Operand): void => {
    const cell = cellAt(first);
    code.emit(
      halvesOf(scope).map((half, i) => v128.store(cell, 16 * i, f64x2.add(v128.load(cell, 16 * i), half))),
    );
  };
  overUpdates(code, load, {
    any(scope, lanes) {
      const positions = code.vector(i32x4.minU(scope.results[0], code.splat(size)));
      addEach(
        scope,
        upTo(lanes).map((lane) => i32x4.extractLane(lane, positions)),
      );
    },
    inRange: (scope, positions) => addEach(scope, positions, scope.addressOf(1)),
    inRow: addRow,
  });
  code.count(0, count, (i) => {
    const cell = cellAt(i);
    const total = copies
      .map((offset): Operand => f64.load(cell, offset))
      .reduce((sum, part) => f64.add(sum, part));
    code.emit(f32.store(wordAt(i), 0, f64.demote(total)));
  });
}

/** Sets or joins each update in the output itself. */
function writeInPlace(code: Assembler, { mode, load }: ScatterSpec): void {
  const [{ dtype, size }] = code.outputs;
  const { loadOne, loadFour, storeLane, storeFour } = elementAccess[bytesOf(dtype)];
  const count = code.argument(size);
  const addressOf = (position: Operand): Local =>
    code.integer(i32.add(code.buffer('output', 0), i32.mul(position, bytesOf(dtype))));
  const joined = (old: Operand, { results: [, updates] }: Scope): Local =>
    mode === 'set' || mode === 'setDistinct'
      ? updates
      : applyToLanes(code, joinOps[mode], dtype, [code.vector(old), updates]);
  const put = (scope: Scope, position: Operand, lane: number): void => {
    const address = addressOf(position);
    code.emit(storeLane(lane, address, joined(loadOne(address, 0), scope)));
  };
  overUpdates(code, load, {
    any(scope, lanes) {
      for (const lane of upTo(lanes)) {
        const position = code.integer(i32x4.extractLane(lane, scope.results[0]));
        code.when(i32.ltU(position, count), () => put(scope, position, lane));
      }
    },
    inRange(scope, positions) {
      for (const [lane, position] of positions.entries()) put(scope, position, lane);
    },
    inRow(scope, first) {
      const address = addressOf(first);
      code.emit(storeFour(address, joined(loadFour(address, 0), scope)));
    },
  });
}

/** See the file's header. A few float updates for a large output are left to the interpreter's map. */
export function compileScatter({ mode, ...spec }: ScatterSpec, code: Assembler): boolean {
  const [{ dtype, size }] = code.outputs;
  const load = withFewestAxes(flattened(spec.load));
  if (mode !== 'add' || !isFloat(dtype)) writeInPlace(code, { mode, load });
  else if (size <= MOST_PLACES_PER_UPDATE * sizeOf(load.groups[0])) addInDoubles(code, load);
  else return false;
  return true;
}
