/** A compiled expression, with its lanes along the last axis. */

import type { Assembler } from '../../engine/backends/cpu/wasm/assembler.js';
import { axesOf, withFewestAxes } from '../../engine/backends/cpu/wasm/axes.js';
import type { Operand } from '../../engine/backends/cpu/wasm/instructions.js';
import { i32 } from '../../engine/backends/cpu/wasm/instructions.js';
import { overAxes, overLanesOverlapping, smaller } from '../../engine/backends/cpu/wasm/loops.js';
import { Scope } from '../../engine/backends/cpu/wasm/scope.js';
import { upTo } from '../../engine/basics/shape.js';
import { SHORTEST_VECTOR_ROW, TRANSPOSED_COLUMNS } from '../../engine/basics/tuning.js';
import type { Store } from '../../engine/plan/program.js';
import { loadsOf } from '../../engine/plan/program.js';
import type { Interior } from './interior.js';
import { interiorOf } from './interior.js';
import type { WriteSpec } from './kernel.js';

/** Writes the border by `store`, and the interior by its simpler program. The two may overlap. */
function writeAroundInterior(code: Assembler, store: Store, interior: Interior): void {
  const [shape] = store.groups;
  const visit = (axis: number, [border, inner]: Scope[], isInside: Operand): void => {
    const [length, start, end] = [shape[axis], ...interior.ranges[axis]].map((count) => code.argument(count));
    const isWithin = (i: Operand): Operand => i32.and(isInside, i32.and(i32.geS(i, start), i32.ltS(i, end)));
    if (axis < shape.length - 1) {
      code.count(0, length, (i) => {
        const isRowInside = code.integer(isWithin(i));
        // What the simpler program loads once for a row must be in bounds, too.
        visit(axis + 1, [border.at(axis, i), inner.at(axis, i32.select(i, start, isRowInside))], isRowInside);
      });
      return;
    }
    const [i, last, lastInside] = [0, i32.sub(length, 4), i32.sub(end, 4)].map((value) =>
      code.integer(value),
    );
    code.repeatWhile(i32.ltS(i, length), () =>
      code.when(
        isWithin(i),
        () => {
          code.count(i, lastInside, (j) => inner.at(axis, j, true).store(), 4);
          inner.at(axis, lastInside, true).store();
          code.set(i, end);
        },
        () => {
          border.at(axis, smaller(code, i, last), true).store();
          code.set(i, i32.add(i, 4));
        },
      ),
    );
  };
  visit(0, [Scope.of(code, store), Scope.of(code, interior.store)], 1);
}

/** Writes a strip of the last axis at a time, for all the rows. */
function writeInStrips(code: Assembler, store: Store, axes: readonly number[], last: number): void {
  const [length, lastFour] = [0, 4].map((less) => code.argument(store.groups[0][last] - less));
  const whole = Scope.of(code, store);
  code.count(
    0,
    length,
    (start) => {
      const end = smaller(code, i32.add(start, TRANSPOSED_COLUMNS), length);
      overAxes(code, store, axes, [whole], ([row]) =>
        code.count(start, end, (i) => row.at(last, smaller(code, i, lastFour), true).store(), 4),
      );
    },
    TRANSPOSED_COLUMNS,
  );
}

/** Has the lanes along the last of `axes`, for rows that are too short for them, as a pixel's channels are. */
function writeShortRows(code: Assembler, store: Store, axes: readonly number[], last: number): void {
  const [shape] = store.groups;
  overAxes(code, store, axes.slice(0, -1), [Scope.of(code, store)], (outer) =>
    overLanesOverlapping(code, last - 1, shape[last - 1], outer, ([rows]) => {
      for (const column of upTo(shape[last])) rows.at(last, column).store();
    }),
  );
}

/** Whether a load goes far at each step along the axis `last`, and to its neighbour along the one before. */
const readsDownColumns = (store: Store, last: number): boolean =>
  store.groups[0][last] > TRANSPOSED_COLUMNS &&
  loadsOf(store).some(
    ({ strides }) => Math.abs(strides[last]) >= TRANSPOSED_COLUMNS && Math.abs(strides[last - 1]) <= 4,
  );

/** See the file's header. */
export function compileWrite(spec: WriteSpec, code: Assembler): boolean {
  const store = withFewestAxes(spec.store);
  const axes = axesOf(store, 0);
  const last = axes.pop() as number;
  const interior = interiorOf(store);
  const isWide = interior.ranges.every(
    ([start, end], axis) => end - start >= (axis === last ? SHORTEST_VECTOR_ROW : 1),
  );
  if (interior.store !== store && isWide) writeAroundInterior(code, store, interior);
  else if (store.groups[0][last] < 4 && store.groups[0][last - 1] >= 4)
    writeShortRows(code, store, axes, last);
  else if (readsDownColumns(store, last)) writeInStrips(code, store, axes, last);
  else
    overAxes(code, store, axes, [Scope.of(code, store)], (outer) =>
      overLanesOverlapping(code, last, store.groups[0][last], outer, ([scope]) => scope.store()),
    );
  return true;
}
