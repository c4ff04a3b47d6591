/**
 * A compiled matrix product. Both matrices are packed through their fused loads: the right one into panels of eight columns, and the
 * left one a block of rows and steps at a time. A tile of sums stays in registers over a block's steps, and blocks are added up in doubles.
 */
import type { Assembler, Local } from '../../engine/backends/cpu/wasm/assembler.js';
import { axesOf, countScattered, mergeAxes } from '../../engine/backends/cpu/wasm/axes.js';
import { fromDoubles, toDoubles } from '../../engine/backends/cpu/wasm/doubles.js';
import type { Operand } from '../../engine/backends/cpu/wasm/instructions.js';
import { f64x2, fillMemory, i32, i32x4, v128 } from '../../engine/backends/cpu/wasm/instructions.js';
import { overAxes, overLanes, smaller } from '../../engine/backends/cpu/wasm/loops.js';
import { Scope } from '../../engine/backends/cpu/wasm/scope.js';
import type { DType } from '../../engine/basics/dtype.js';
import { isFloat } from '../../engine/basics/dtype.js';
import { upTo } from '../../engine/basics/shape.js';
import { PACKED_ROWS, PACKED_STEPS } from '../../engine/basics/tuning.js';
import type { Program } from '../../engine/plan/program.js';
import { resultDType } from '../../engine/plan/program.js';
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
  readonly packedLeft: Local;
  /** The sums of a block of rows, 8 bytes each, and the bytes of one row of them. */
  readonly sums: Local;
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
    overLanes(
      code,
      inner[0],
      [inner[1], inner[2]],
      [scope.at(outer[0], i)],
      (
        [
          {
            results: [values],
          },
        ],
        j,
        hasLanes,
      ) =>
        code.emit(
          hasLanes ? v128.store(addressOf(i, j), 0, values) : v128.store32Lane(0, addressOf(i, j), values),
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
  { code, dtype, sums, sumRowBytes }: Workspace,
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
  const [first, second] = [batchAxes.length, batchAxes.length + 1];
  const leftByRows = countScattered(left, first) < countScattered(left, second);
  const width = Math.ceil(columns / PANEL) * PANEL;
  const blockSteps = Math.min(steps, PACKED_STEPS);
  const blockRows = Math.min(Math.ceil(rows / 12) * 12, PACKED_ROWS);
  // With one block of rows, no panel is needed twice.
  const keepsPanels = rows > PACKED_ROWS;
  const leftBytes = 4 * (leftByRows ? PACKED_ROWS * blockSteps : blockRows * (PACKED_STEPS + 4));
  const space: Workspace = {
    code,
    dtype: resultDType(left),
    tileRows: code.fusesProducts ? 6 : 4,
    leftStrides: leftByRows ? [4, 4 * PACKED_ROWS] : [4 * (PACKED_STEPS + 4), 4],
    packedLeft: code.scratch(leftBytes),
    sums: code.scratch(8 * blockRows * width + 32),
    sumRowBytes: code.argument(8 * width),
  };
  const { tileRows, leftStrides, packedLeft, sums, sumRowBytes } = space;
  const packedRight = code.scratch(
    4 * width * (keepsPanels ? Math.ceil(steps / blockSteps) : 1) * blockSteps,
  );
  const [rowCount, stepCount, columnCount, panelBytes, lastPanel, keptStepBytes] = [
    rows,
    steps,
    columns,
    4 * PANEL * blockSteps,
    4 * (width - PANEL) * blockSteps,
    keepsPanels ? 4 * width : 0,
  ].map((count) => code.argument(count));
  // What pads a tile must be zeros: stale bits can be subnormal, and slow a processor down.
  code.emit(fillMemory(packedLeft, 0, code.argument(leftBytes)));

  overAxes(
    code,
    left,
    batchAxes,
    [left, right, store].map((program) => Scope.of(code, program)),
    ([a, b, sink]) =>
      code.count(
        0,
        rowCount,
        (firstRow) => {
          const endRow = smaller(code, i32.add(firstRow, PACKED_ROWS), rowCount);
          code.count(
            0,
            stepCount,
            (firstStep) => {
              const endStep = smaller(code, i32.add(firstStep, PACKED_STEPS), stepCount);
              const panels = code.integer(i32.add(packedRight, i32.mul(firstStep, keptStepBytes)));
              code.when(i32.eqz(firstRow), () => {
                code.emit(fillMemory(i32.add(panels, lastPanel), 0, panelBytes));
                pack(
                  code,
                  b,
                  [
                    [first, firstStep, endStep],
                    [second, 0, columnCount],
                  ],
                  (step, column) => {
                    const inPanel = i32.add(
                      i32.mul(i32.sub(step, firstStep), PANEL),
                      i32.and(column, PANEL - 1),
                    );
                    return i32.add(
                      i32.add(panels, i32.mul(i32.shrU(column, 3), panelBytes)),
                      i32.mul(inPanel, 4),
                    );
                  },
                );
              });
              const placeOf = (row: Local, step: Local): Operand =>
                i32.add(
                  i32.add(packedLeft, i32.mul(i32.sub(row, firstRow), leftStrides[0])),
                  i32.mul(i32.sub(step, firstStep), leftStrides[1]),
                );
              const ranges = [
                [first, firstRow, endRow],
                [second, firstStep, endStep],
              ] as const;
              if (leftByRows) pack(code, a, [ranges[1], ranges[0]], (step, row) => placeOf(row, step));
              else pack(code, a, ranges, placeOf);
              const count = code.integer(i32.sub(endStep, firstStep));
              code.count(
                0,
                columnCount,
                (column) => {
                  const panel = code.integer(i32.add(panels, i32.mul(i32.shrU(column, 3), panelBytes)));
                  code.count(
                    firstRow,
                    endRow,
                    (row) => {
                      const target = code.integer(
                        i32.add(
                          i32.add(sums, i32.mul(i32.sub(row, firstRow), sumRowBytes)),
                          i32.mul(column, 8),
                        ),
                      );
                      multiplyTile(
                        space,
                        code.integer(placeOf(row, firstStep)),
                        panel,
                        count,
                        target,
                        i32.eqz(firstStep),
                      );
                    },
                    tileRows,
                  );
                },
                PANEL,
              );
            },
            PACKED_STEPS,
          );
          storeSums(space, sink, first, [firstRow, endRow], columnCount);
        },
        PACKED_ROWS,
      ),
  );
  return true;
}
