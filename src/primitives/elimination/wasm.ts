/**
 * A compiled elimination: the right-looking blocked one, a matrix at a time, with the vectors along the rows. One text serves floats and
 * doubles, as every scalar is held in all the lanes of a vector. A row of the scratch space has its coefficients and then its right-hand sides,
 * each padded to whole tiles. Nothing passes from padding to a result, so it may hold anything.
 */

import type { Assembler, Local } from '../../engine/backends/cpu/wasm/assembler.js';
import type { Code, Operand } from '../../engine/backends/cpu/wasm/instructions.js';
import { fillMemory, i32, i32x4, v128 } from '../../engine/backends/cpu/wasm/instructions.js';
import { smaller } from '../../engine/backends/cpu/wasm/loops.js';
import { upTo } from '../../engine/basics/shape.js';
import type { EliminationSpec, Matrices } from './spec.js';
import { sizesOf, stagesOf } from './spec.js';
import { PANEL_COLUMNS, TILE_ROWS } from './tuning.js';
import { determinantOf } from './wasm-determinant.js';
import type { Scalars } from './wasm-scalars.js';
import { scalarsOf } from './wasm-scalars.js';

/** The bytes of a tile's row: two vectors. */
const TILE = 32;

type Range = readonly [start: Operand, end: Operand];

/** Where a matrix starts, and the bytes from row to row and from column to column. */
type Place = readonly [start: Operand, down: Operand, across: Operand];

/** The vector of a matrix at row `i`, from column `j` on. */
type Entries = (i: Local, j: Local) => Operand;

/** One matrix in the scratch space. */
interface Workspace {
  readonly code: Assembler;
  readonly floats: Scalars;
  readonly rows: Local;
  readonly cells: Place;
  /** Its coefficients, which are `cells` unless they are only read. */
  readonly coefficients: Place;
}

const addressIn = ([start, down, across]: Place, row: Operand, column: Operand): Operand =>
  i32.add(i32.add(start, i32.mul(row, down)), i32.mul(column, across));

/** For `height` rows from `row` on, takes off each row from `first` to before `end` times its coefficient. The terms are summed first. */
function subtractRows(
  { code, floats, rows, cells, coefficients }: Workspace,
  row: Local,
  height: number,
  [first, end]: Range,
  [left, right]: Range,
  finish = (rest: Operand): Operand => rest,
): void {
  const factors = upTo(height).map((i) =>
    code.integer(addressIn(coefficients, smaller(code, i32.add(row, i), i32.sub(rows, 1)), first)),
  );
  const [span, gap] = [end, row].map((other) => code.integer(i32.mul(i32.sub(other, first), cells[1])));
  const subtractTile = (top: Local): void => {
    const sums = factors.map(() => [0, 1].map(() => code.vector(floats.of(0))));
    const along = code.integer(0);
    const addRow = (source: Local): void => {
      const halves = [0, 16].map((offset) => code.vector(v128.load(source, offset)));
      factors.forEach((start, i) => {
        const factor = code.vector(floats.load(i32.add(start, along)));
        for (const [j, sum] of sums[i].entries()) code.set(sum, floats.multiplyAdd(factor, halves[j], sum));
      });
      code.set(along, i32.add(along, coefficients[2]));
    };
    code.count(top, code.integer(i32.add(top, span)), addRow, cells[1]);
    const target = code.integer(i32.add(top, gap));
    for (const pair of sums) {
      code.emit(
        pair.map((sum, j) => v128.store(target, 16 * j, finish(floats.sub(v128.load(target, 16 * j), sum)))),
      );
      code.set(target, i32.add(target, cells[1]));
    }
  };
  code.count(addressIn(cells, first, left), code.integer(addressIn(cells, first, right)), subtractTile, TILE);
}

/** The row at or below `k` with the largest entry in that column. NaN is larger than any. */
function pivotRow({ code, floats, rows, cells }: Workspace, k: Local): Local {
  const [best, largest] = [code.integer(k), code.vector(floats.of(0))];
  code.count(k, rows, (row) => {
    const size = code.vector(floats.abs(floats.load(addressIn(cells, row, k))));
    code.set(
      best,
      i32.select(row, best, v128.anyTrue(v128.or(floats.lt(largest, size), floats.ne(size, size)))),
    );
    code.set(largest, floats.max(largest, size));
  });
  return best;
}

function exchangeRows({ code, cells }: Workspace, a: Local, b: Local): void {
  const [first, second] = [a, b].map((row) => code.integer(addressIn(cells, row, 0)));
  const exchange = (offset: Local): void => {
    const moved = code.vector(v128.load(i32.add(first, offset)));
    code.emit(v128.store(i32.add(first, offset), 0, v128.load(i32.add(second, offset))));
    code.emit(v128.store(i32.add(second, offset), 0, moved));
  };
  code.count(0, cells[1], exchange, 16);
}

/** Step `k`, in the columns before `end`. If `symmetric`, the multipliers are first mirrored into row `k`. */
function eliminateColumn(
  { code, floats, rows, cells }: Workspace,
  k: Local,
  end: Local,
  symmetric: boolean,
): void {
  const diagonal = code.integer(addressIn(cells, k, k));
  const pivot = code.vector(floats.load(diagonal));
  if (symmetric) {
    code.set(pivot, floats.sqrt(floats.max(pivot, floats.of(0))));
    code.emit(floats.storeOne(diagonal, pivot));
  }
  code.set(pivot, v128.bitselect(floats.of(1), pivot, floats.eq(pivot, floats.of(0))));
  const lane = code.integer(i32.and(diagonal, 15));
  const [isOwn, isLater] = [i32x4.eq, i32x4.gtS].map((test) =>
    code.vector(test(floats.offsets, i32x4.splat(lane))),
  );
  const [top, last] = [i32.sub(diagonal, lane), addressIn(cells, k, end)].map((address) =>
    code.integer(address),
  );
  const multiplierOf = (row: Local): Operand => floats.div(floats.load(addressIn(cells, row, k)), pivot);
  if (symmetric)
    code.count(i32.add(k, 1), rows, (row) =>
      code.emit(floats.storeOne(addressIn(cells, k, row), multiplierOf(row))),
    );
  code.count(i32.add(k, 1), rows, (row) => {
    const gap = code.integer(i32.mul(i32.sub(row, k), cells[1]));
    const factor = code.vector(symmetric ? floats.load(addressIn(cells, k, row)) : multiplierOf(row));
    if (symmetric) code.set(last, addressIn(cells, k, smaller(code, i32.add(row, 1), end)));
    const own = (at: Local): Operand => v128.load(i32.add(at, gap));
    const rest = (at: Local): Operand => floats.sub(own(at), floats.mul(factor, v128.load(at)));
    code.emit(
      v128.store(
        i32.add(top, gap),
        0,
        v128.bitselect(rest(top), v128.bitselect(factor, own(top), isOwn), isLater),
      ),
    );
    code.count(i32.add(top, 16), last, (at) => code.emit(v128.store(i32.add(at, gap), 0, rest(at))), 16);
  });
}

/** Solves with the triangle on the diagonal from `first` to before `end`, in `columns`. One that `isUnit` has ones there. */
function substitute(
  space: Workspace,
  [first, end]: Range,
  columns: Range,
  backward: boolean,
  isUnit: boolean,
): void {
  const { code, floats, coefficients } = space;
  code.count(first, end, (i) => {
    const row = backward ? code.integer(i32.sub(i32.add(first, end), i32.add(i, 1))) : i;
    const pivot = code.vector(floats.load(addressIn(coefficients, row, row)));
    const steps: Range = backward ? [i32.add(row, 1), end] : [first, row];
    subtractRows(space, row, 1, steps, columns, (rest) => (isUnit ? rest : floats.div(rest, pivot)));
  });
}

/** See the file's header. */
export function compileElimination(spec: EliminationSpec, code: Assembler): boolean {
  const { task, a, b } = spec;
  const { factors, pivots, symmetric, solves, backward, checks } = stagesOf(task);
  const floats = scalarsOf(code, spec.isDouble);
  const { bytes } = floats;
  const sizes = sizesOf(spec);
  const padded = (length: number): number => (Math.ceil((length * bytes) / TILE) * TILE) / bytes;
  const before = factors ? padded(sizes.columns) : 0;
  const length = before + padded(sizes.sides);
  // Rows a large power of two apart would push each other out of the cache.
  const pitch = length * bytes + ((length * bytes) % 512 ? 0 : 64);
  const scratchBytes = (sizes.rows + TILE_ROWS) * pitch;
  const [count, rows, columns, sides, steps, firstSide, width] = [
    sizes.count,
    sizes.rows,
    sizes.columns,
    sizes.sides,
    sizes.steps,
    before,
    length,
  ].map((size) => code.argument(size));
  const cells: Place = [code.scratch(scratchBytes), code.argument(pitch), bytes];
  // Each origin is in all the words of its element, so that vectors of them compare like columns.
  const origins: Place = [code.scratch(bytes * sizes.rows + 16), bytes, 0];
  const outputs = code.outputs.map((_, i) => code.integer(code.buffer('output', i)));
  const [zero, one] = [floats.of(0), floats.of(1)];
  /** Compares the row `i` with each of the columns from `j` on. */
  const compare = (test: typeof i32x4.eq, i: Operand, j: Operand): Operand =>
    test(i32x4.splat(i32.mul(i32.sub(i, j), bytes)), floats.offsets);
  const identity = (i: Operand, j: Operand): Operand => v128.and(one, compare(i32x4.eq, i, j));
  const cellsAt = (i: Operand, j: Operand): Operand => v128.load(addressIn(cells, i, j));
  /** Fills `target` a vector at a time. What overhangs a row lands on padding or on the next, and the heap has room after the last. */
  const fill = (target: Place, down: Local, across: Local, entries: Entries, lanes = 16 / bytes): void => {
    const store = (at: Operand, value: Operand): Code =>
      lanes > 1 ? v128.store(at, 0, value) : floats.storeOne(at, value);
    code.count(0, down, (i) =>
      code.count(0, across, (j) => code.emit(store(addressIn(target, i, j), entries(i, j))), lanes),
    );
  };
  const write = (output: number, down: Local, across: Local, entries: Entries): void => {
    const target: Place = [outputs[output], code.integer(i32.mul(across, bytes)), bytes];
    fill(target, down, across, entries);
    code.set(outputs[output], addressIn(target, down, 0));
  };
  // Stale bits can be subnormal, and slow a processor down.
  code.emit(fillMemory(cells[0], 0, code.argument(scratchBytes)));

  code.count(0, count, (matrix) => {
    const placeOf = ({ input, offset, strides }: Matrices): Place => {
      const [first, next, down, across] = [offset, ...strides].map((step) => code.argument(step * bytes));
      return [code.integer(addressIn([code.buffer('input', input), next, first], matrix, 1)), down, across];
    };
    const copy = (source: Matrices | undefined, left: Operand, across: Local): void => {
      const place = source && placeOf(source);
      const isScattered = !!source && source.strides[2] !== 1 && source.shape[2] > 1;
      const load = isScattered ? floats.load : v128.load;
      const entries: Entries = place ? (i, j) => load(addressIn(place, i, j)) : identity;
      fill(
        [code.integer(addressIn(cells, 0, left)), cells[1], bytes],
        rows,
        across,
        entries,
        isScattered ? 1 : undefined,
      );
    };
    const space: Workspace = { code, floats, rows, cells, coefficients: factors ? cells : placeOf(a) };
    if (factors) copy(a, 0, columns);
    if (solves) copy(b, firstSide, sides);
    if (task === 'lu')
      code.count(0, rows, (i) => code.emit(floats.storeOne(addressIn(origins, i, 0), i32x4.splat(i))));
    const sign = code.vector(one);

    const bringPivotUp = (k: Local): void => {
      const best = pivotRow(space, k);
      code.when(i32.sub(best, k), () => {
        exchangeRows(space, k, best);
        code.set(sign, floats.neg(sign));
        if (task !== 'lu') return;
        const places = [k, best].map((row) => addressIn(origins, row, 0));
        const moved = places.map((place) => code.vector(floats.load(place)));
        code.emit(places.map((place, i) => floats.storeOne(place, moved[1 - i])));
      });
    };
    const update = (panel: Range, [top, bottom]: Range, left: Operand): void => {
      const updateTiles = (row: Local): void =>
        subtractRows(space, row, TILE_ROWS, panel, [left, symmetric ? i32.add(row, TILE_ROWS) : width]);
      code.count(top, bottom, updateTiles, TILE_ROWS);
    };
    const forward = (first: Local): void => {
      const [end, left] = [steps, firstSide].map((most) =>
        smaller(code, i32.add(first, PANEL_COLUMNS), most),
      );
      if (factors) {
        const last = smaller(code, left, columns);
        code.count(first, end, (k) => {
          if (pivots) bringPivotUp(k);
          eliminateColumn(space, k, last, symmetric);
        });
      }
      if (!symmetric) substitute(space, [first, end], [left, width], false, pivots);
      update([first, end], [end, rows], left);
    };
    if (task !== 'upper') code.count(0, steps, forward, PANEL_COLUMNS);
    if (backward) {
      const end = code.integer(steps);
      code.repeatWhile(end, () => {
        const first = code.integer(i32.and(i32.sub(end, 1), -PANEL_COLUMNS));
        substitute(space, [first, end], [firstSide, width], true, false);
        update([first, end], [0, first], firstSide);
        code.set(end, first);
      });
    }

    const eachPivot = (use: (pivot: Operand) => void): void => {
      code.count(0, steps, (k) => use(floats.load(addressIn(space.coefficients, k, k))));
    };
    if (checks) {
      eachPivot((pivot) =>
        code.when(v128.anyTrue(floats.eq(pivot, zero)), () => code.fail(i32.sub(count, matrix))),
      );
    }
    if (solves) {
      write(0, rows, sides, (i, j) => cellsAt(i, i32.add(firstSide, j)));
    } else if (symmetric) {
      write(0, rows, rows, (i, j) => v128.andNot(cellsAt(i, j), compare(i32x4.ltS, i, j)));
    } else if (task === 'lu') {
      write(0, rows, rows, (i, j) =>
        v128.and(one, i32x4.eq(i32x4.splat(i), v128.load(addressIn(origins, j, 0)))),
      );
      write(1, rows, steps, (i, j) =>
        v128.bitselect(cellsAt(i, j), identity(i, j), compare(i32x4.gtS, i, j)),
      );
      write(2, steps, columns, (i, j) => v128.andNot(cellsAt(i, j), compare(i32x4.gtS, i, j)));
    } else {
      const results = determinantOf(code, floats, sign, eachPivot);
      code.emit(
        results.map((value, i) => floats.storeOne(i32.add(outputs[i], i32.mul(matrix, bytes)), value)),
      );
    }
  });
  return true;
}
