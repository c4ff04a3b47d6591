/**
 * A compiled matrix product. Both matrices are packed through their fused loads: the right one into panels of eight columns, and the
 * left one a block of rows and steps at a time. A tile of sums stays in registers over a block's steps, and blocks are added up in doubles.
 */

import type { Assembler, Local } from '../../engine/backends/cpu/wasm/assembler.js';
import { axesOf, countScattered, mergeAxes } from '../../engine/backends/cpu/wasm/axes.js';
import { fromDoubles, toDoubles } from '../../engine/backends/cpu/wasm/doubles.js';
import type { Operand } from '../../engine/backends/cpu/wasm/instructions.js';
import { f64x2, fillMemory, i32, i32x4, i64, v128 } from '../../engine/backends/cpu/wasm/instructions.js';
import { overAxes, overLanes, smaller } from '../../engine/backends/cpu/wasm/loops.js';
import { Scope } from '../../engine/backends/cpu/wasm/scope.js';
import type { DType } from '../../engine/basics/dtype.js';
import { isFloat } from '../../engine/basics/dtype.js';
import { upTo } from '../../engine/basics/shape.js';
import { LARGEST_MIRRORED_SIDE, PACKED_ROWS, PACKED_STEPS } from '../../engine/basics/tuning.js';
import type { Program } from '../../engine/plan/program.js';
import { regroup, resultDType } from '../../engine/plan/program.js';
import { keyOfData } from '../../engine/plan/rules.js';
import type { MatMulSpec } from './index.js';

const PANEL = 8;

/** The sizes of a product, and the scratch space that it works in. */
interface Workspace {
  readonly code: Assembler;
  readonly dtype: DType;
  /** The rows of a tile. With its operands it must fit sixteen registers. */
  readonly tileRows: number;
  /** The bytes from one row of the packed left block to the next, and from one step to the next. */
  readonly leftStrides: readonly [row: number, step: number];
  /** The bytes of one panel of the packed right block. */
  readonly panelBytes: Local;
  /** The bytes of one row of sums, which take 8 each. */
  readonly sumRowBytes: Local;
}

/** Writes a program over two ranges of its axes to the addresses that `addressOf` gives. The lanes lie along the second. */
function pack(
  code: Assembler,
  scope: Scope,
  [outer, inner]: readonly (readonly [axis: number, start: Operand, end: Operand])[],
  addressOf: (outer: Local, inner: Local) => Operand,
): void {
  code.count(outer[1], outer[2], (i) =>
    overLanes(code, inner[0], [inner[1], inner[2]], [scope.at(outer[0], i)], ([{ results }], j, hasLanes) =>
      code.emit(
        hasLanes
          ? v128.store(addressOf(i, j), 0, results[0])
          : v128.store32Lane(0, addressOf(i, j), results[0]),
      ),
    ),
  );
}

/** Multiplies a tile's rows from `left` on by a panel, and adds that to the sums at `target`, or if it `isFirst` puts it there. */
function multiplyTile(
  space: Workspace,
  left: Local,
  panel: Local,
  steps: Local,
  target: Local,
  isFirst: Operand,
): void {
  const { code, dtype, tileRows, leftStrides, sumRowBytes } = space;
  const floats = isFloat(dtype);
  const tile = upTo(tileRows).map(() => [0, 1].map(() => code.vector(code.constant(0))));
  const factors = code.integer(left);
  const addProduct = (sum: Local, a: Local, b: Local): Operand =>
    floats ? code.multiplyAdd(a, b, sum) : i32x4.add(sum, i32x4.mul(a, b));
  code.count(
    panel,
    code.integer(i32.add(panel, i32.mul(steps, 4 * PANEL))),
    (columns) => {
      const halves = [0, 16].map((offset) => code.vector(v128.load(columns, offset)));
      tile.forEach((sums, row) => {
        const factor = code.vector(v128.load32Splat(factors, row * leftStrides[0]));
        for (const [i, sum] of sums.entries()) code.set(sum, addProduct(sum, factor, halves[i]));
      });
      code.set(factors, i32.add(factors, leftStrides[1]));
    },
    4 * PANEL,
  );
  const save = (join: (part: Local, old: Operand) => Operand): void =>
    tile.forEach((sums, row) => {
      const cell = code.integer(i32.add(target, i32.mul(sumRowBytes, row)));
      // Integers are kept as they are, in the first half of the room that four doubles take.
      sums.forEach((sum, i) => {
        const parts = floats ? toDoubles(code, sum, dtype) : [sum];
        code.emit(
          parts.map((part, j) =>
            v128.store(cell, 32 * i + 16 * j, join(part, v128.load(cell, 32 * i + 16 * j))),
          ),
        );
      });
    });
  code.when(
    isFirst,
    () => save((part) => part),
    () => save(floats ? f64x2.add : i32x4.add),
  );
}

/** Passes the sums of the rows from `first` to before `end` through the store. */
function storeSums(
  { code, dtype, sumRowBytes }: Workspace,
  sums: Local,
  sink: Scope,
  rowAxis: number,
  [first, end]: Local[],
  columns: Local,
): void {
  code.count(first, end, (row) => {
    const start = code.integer(i32.add(sums, i32.mul(i32.sub(row, first), sumRowBytes)));
    overLanes(code, rowAxis + 1, [0, columns], [sink.at(rowAxis, row)], ([scope], column, hasLanes) => {
      const cell = code.integer(i32.add(start, i32.mul(column, 8)));
      // A single lane is the first.
      const integers = hasLanes
        ? v128.load(cell)
        : v128.load32Splat(i32.sub(cell, i32.mul(i32.and(column, 3), 4)));
      const values = code.vector(
        isFloat(dtype) ? fromDoubles([v128.load(cell), v128.load(cell, 16)], dtype) : integers,
      );
      scope.store(hasLanes ? values : code.vector(v128.shuffle(values, values, [0, 0, 0, 0])));
    });
  });
}

/** Copies the sums above the diagonal into those below it, in the rows from `first` to before `end`. */
function mirrorSums({ code, sumRowBytes }: Workspace, sums: Local, [first, end]: Local[]): void {
  const cellAt = (row: Local, column: Local): Operand =>
    i32.add(i32.add(sums, i32.mul(row, sumRowBytes)), i32.mul(column, 8));
  code.count(0, end, (column) =>
    code.count(i32.select(first, column, i32.ltS(column, first)), end, (row) =>
      code.emit(i64.store(cellAt(row, column), 0, i64.load(cellAt(column, row)))),
    ),
  );
}

/** Whether `right` is the transpose of `left`, as in XᵀX. Half of such a product is enough. */
function isTransposeOf(left: Program, right: Program): boolean {
  const batch = left.groups[0].length;
  return keyOfData(regroup(left, [...upTo(batch), batch + 1, batch], [batch, 1, 1])) === keyOfData(right);
}

/** Packs the steps from `first` to before `end` of the right matrix, whose axes start at `axis`, into panels. */
function packPanels(
  { code, panelBytes }: Workspace,
  right: Scope,
  axis: number,
  [first, end]: Local[],
  columns: Local,
  panels: Local,
): void {
  const panelOf = (column: Operand): Operand => i32.add(panels, i32.mul(i32.shrU(column, 3), panelBytes));
  code.emit(fillMemory(panelOf(i32.sub(columns, 1)), 0, panelBytes));
  pack(
    code,
    right,
    [
      [axis, first, end],
      [axis + 1, 0, columns],
    ],
    (step, column) =>
      i32.add(
        panelOf(column),
        i32.mul(i32.add(i32.mul(i32.sub(step, first), PANEL), i32.and(column, PANEL - 1)), 4),
      ),
  );
}

/** Calls `body` with the start and end of each block of `size` along an axis of `length`. */
function overBlocks(code: Assembler, length: Local, size: number, body: (range: Local[]) => void): void {
  code.count(0, length, (first) => body([first, smaller(code, i32.add(first, size), length)]), size);
}

/** See the file's header. */
export function compileMatMul(spec: MatMulSpec, code: Assembler): boolean {
  const oneAxisEach = <P extends Program>(program: P): P => mergeAxes(2, mergeAxes(1, program)[0])[0];
  const [left, right, store] = mergeAxes(
    0,
    oneAxisEach(spec.left),
    oneAxisEach(spec.right),
    oneAxisEach(spec.store),
  );
  const [[rows], [steps], [columns]] = [left.groups[1], left.groups[2], right.groups[2]];
  const batchAxes = axesOf(left, 0);
  const axis = batchAxes.length;
  const dtype = resultDType(left);
  const isSymmetric =
    isFloat(dtype) && rows <= LARGEST_MIRRORED_SIDE && rows < steps * 4 && isTransposeOf(left, right);
  const leftByRows = countScattered(left, axis) < countScattered(left, axis + 1);
  const width = Math.ceil(columns / PANEL) * PANEL;
  const blockSteps = Math.min(steps, PACKED_STEPS);
  const tiledRows = Math.ceil(rows / 12) * 12;
  const blockRows = Math.min(tiledRows, PACKED_ROWS);
  // With one block of rows, no panel is needed twice.
  const keepsPanels = rows > PACKED_ROWS;
  const leftBytes = 4 * (leftByRows ? PACKED_ROWS * blockSteps : blockRows * (PACKED_STEPS + 4));
  const space: Workspace = {
    code,
    dtype,
    tileRows: code.fusesProducts ? 6 : 4,
    leftStrides: leftByRows ? [4, 4 * PACKED_ROWS] : [4 * (PACKED_STEPS + 4), 4],
    panelBytes: code.argument(4 * PANEL * blockSteps),
    sumRowBytes: code.argument(8 * width),
  };
  const { tileRows, leftStrides, panelBytes, sumRowBytes } = space;
  const packedLeft = code.scratch(leftBytes);
  const packedRight = code.scratch(
    4 * width * (keepsPanels ? Math.ceil(steps / blockSteps) : 1) * blockSteps,
  );
  const allSums = code.scratch(8 * (isSymmetric ? tiledRows : blockRows) * width + 32);
  const [rowCount, stepCount, columnCount, keptStepBytes] = [
    rows,
    steps,
    columns,
    keepsPanels ? 4 * width : 0,
  ].map((count) => code.argument(count));
  // What pads a tile must be zeros: stale bits can be subnormal, and slow a processor down.
  code.emit(fillMemory(packedLeft, 0, code.argument(leftBytes)));

  function addBlock(
    [a, b]: Scope[],
    [firstRow, endRow]: Local[],
    [firstStep, endStep]: Local[],
    sums: Local,
  ): void {
    const panels = code.integer(i32.add(packedRight, i32.mul(firstStep, keptStepBytes)));
    code.when(i32.eqz(firstRow), () => packPanels(space, b, axis, [firstStep, endStep], columnCount, panels));
    const placeOf = (row: Local, step: Local): Operand =>
      i32.add(
        i32.add(packedLeft, i32.mul(i32.sub(row, firstRow), leftStrides[0])),
        i32.mul(i32.sub(step, firstStep), leftStrides[1]),
      );
    const ranges = [
      [axis, firstRow, endRow],
      [axis + 1, firstStep, endStep],
    ] as const;
    if (leftByRows) pack(code, a, [ranges[1], ranges[0]], (step, row) => placeOf(row, step));
    else pack(code, a, ranges, placeOf);
    const count = code.integer(i32.sub(endStep, firstStep));
    overBlocks(code, columnCount, PANEL, ([column, endColumn]) => {
      const panel = code.integer(i32.add(panels, i32.mul(i32.shrU(column, 3), panelBytes)));
      const addTile = (row: Local): void => {
        const target = code.integer(
          i32.add(i32.add(sums, i32.mul(i32.sub(row, firstRow), sumRowBytes)), i32.mul(column, 8)),
        );
        multiplyTile(space, code.integer(placeOf(row, firstStep)), panel, count, target, i32.eqz(firstStep));
      };
      code.count(firstRow, isSymmetric ? smaller(code, endRow, endColumn) : endRow, addTile, tileRows);
    });
  }

  overAxes(
    code,
    left,
    batchAxes,
    [left, right, store].map((program) => Scope.of(code, program)),
    (scopes) =>
      overBlocks(code, rowCount, PACKED_ROWS, (rowRange) => {
        const sums = isSymmetric
          ? code.integer(i32.add(allSums, i32.mul(rowRange[0], sumRowBytes)))
          : allSums;
        overBlocks(code, stepCount, PACKED_STEPS, (stepRange) => addBlock(scopes, rowRange, stepRange, sums));
        if (isSymmetric) mirrorSums(space, allSums, rowRange);
        storeSums(space, sums, scopes[2], axis, rowRange, columnCount);
      }),
  );
  return true;
}
