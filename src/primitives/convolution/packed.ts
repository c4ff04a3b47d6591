/**
 * Compiled convolutions and pooling, a block of results at a time. The pixels that a block needs are packed through the fused load, with
 * their padding, into a plane for each channel and each phase of the strides. Each pixel is there once. For any tap, neighbouring results
 * then read neighbouring cells, so a tile of totals stays in registers while one loop follows a table of the taps' offsets.
 */

import type { Assembler, Local } from '../../engine/backends/cpu/wasm/assembler.js';
import type { Operand } from '../../engine/backends/cpu/wasm/instructions.js';
import { f32x4, fillMemory, i32, i32x4, v128 } from '../../engine/backends/cpu/wasm/instructions.js';
import { overLanes, smaller } from '../../engine/backends/cpu/wasm/loops.js';
import { Scope } from '../../engine/backends/cpu/wasm/scope.js';
import { upTo } from '../../engine/basics/shape.js';
import type { Blocking } from './blocking.js';
import { blockingOf } from './blocking.js';
import type { WindowsSpec } from './direct.js';
import { BLOCK_STEPS } from './tuning.js';

/** A kernel's sizes, and the scratch space that it works in. */
interface Workspace extends Blocking, WindowsSpec {
  readonly code: Assembler;
  readonly planes: Local;
  /** For each step, the offset of its cell from that of the first tap. */
  readonly offsets: Local;
  /** For each panel and step, the vectors of weights. */
  readonly weights: Local;
  readonly totals: Local;
  /** `start` plus each of `terms`, which are a variable times a length. */
  sum(start: Operand, ...terms: (readonly [Operand, number])[]): Local;
}

/** The first result of a block along one axis, and how many it has. */
type Range = readonly [first: Local, count: Local];

/** Maxima are taken of integers in the order of the floats, which is far quicker. Less this, the NaNs with a sign wrap round to the top. */
const KEY_SHIFT = 0x7fffff;
const flipped = (bits: Local): Operand => v128.xor(bits, i32x4.shrU(i32x4.shrS(bits, 31), 1));
const neutralOf = ({ code, filter }: Workspace): Local => code.constant(filter ? 0 : -(2 ** 31), 'int32');

/** Fills `offsets` and `weights`. */
function packSteps(space: Workspace): void {
  const { code, sum, sliding, filter, lanes, vectors, panelColumns, cellBytes, planeBytes, phases, pitch } =
    space;
  const [offset, step] = [space.offsets, space.weights].map((start) => code.integer(start));
  const overTaps = (axis: number, body: (tap: Local, phase: Local, shift: Local) => void): void => {
    const { taps, stride, dilation } = sliding[axis];
    const [end, by, gap] = [taps, stride, dilation].map((value) => code.argument(value));
    code.count(0, code.argument(phases[axis]), (phase) => {
      const shift = code.integer(0);
      const visit = (tap: Local): void => {
        body(tap, phase, shift);
        code.set(shift, i32.add(shift, gap));
      };
      code.count(phase, end, visit, by);
    });
  };
  const packWeights = (scope: Scope): void => {
    const columns = code.argument(space.columns);
    const placeOf = (column: Local): Operand =>
      sum(i32.add(step, i32.mul(i32.and(column, panelColumns - 1), 4)), [
        i32.shrU(column, Math.log2(panelColumns)),
        space.panelBytes,
      ]);
    if (lanes === 'pixels')
      code.count(0, columns, (column) =>
        code.emit(v128.store(placeOf(column), 0, scope.at(3, column).results[0])),
      );
    else
      overLanes(code, 3, [0, columns], [scope], ([{ results }], column, hasLanes) =>
        code.emit(
          hasLanes
            ? v128.store(placeOf(column), 0, results[0])
            : v128.store32Lane(0, placeOf(column), results[0]),
        ),
      );
  };
  const whole = filter && Scope.of(code, filter);
  code.count(0, code.argument(space.depth), (channel) =>
    overTaps(0, (tapY, phaseY, down) =>
      overTaps(1, (tapX, phaseX, across) => {
        const plane = sum(phaseX, [phaseY, phases[1]], [channel, phases[0] * phases[1]]);
        code.emit(i32.store(offset, 0, sum(0, [plane, planeBytes], [sum(across, [down, pitch]), cellBytes])));
        if (whole) packWeights(whole.at(0, tapY).at(1, tapX).at(2, channel));
        code.set(offset, i32.add(offset, 4));
        code.set(step, i32.add(step, 16 * vectors));
      }),
    ),
  );
}

/** Fills the planes for a block of one image. */
function packPixels(space: Workspace, image: Scope, ranges: readonly Range[]): void {
  const { code, sum, sliding, filter, lanes, cellBytes, planeBytes, phases, halos, pitch } = space;
  const channelBytes = code.argument(phases[0] * phases[1] * planeBytes);
  const channels = code.argument(space.image.groups[3][0]);
  const overCells = (
    axis: number,
    body: (phase: Local, cell: Local, at: Local, isInside: Operand) => void,
  ): void => {
    const { size, stride, before } = sliding[axis];
    const [first, count] = ranges[axis];
    const cells = code.integer(i32.add(count, code.argument(halos[axis])));
    code.count(0, code.argument(phases[axis]), (phase) => {
      const start = sum(i32.sub(phase, code.argument(before)), [first, stride]);
      code.count(0, cells, (cell) => {
        const at = sum(start, [cell, stride]);
        body(phase, cell, at, i32.ltU(at, code.argument(size)));
      });
    });
  };
  const encoded = (values: Local): Local =>
    filter ? values : code.vector(i32x4.sub(flipped(values), code.constant(KEY_SHIFT, 'int32')));
  const packPixel = (start: Local, scopes: Scope[]): void => {
    const cell = code.integer(start);
    overLanes(code, 3, [0, channels], scopes, ([scope], _, hasLanes) => {
      const values = scope ? encoded(scope.results[0]) : neutralOf(space);
      const isWhole = hasLanes && lanes === 'channels';
      for (const lane of upTo(hasLanes && !isWhole ? 4 : 1)) {
        code.emit(isWhole ? v128.store(cell, 0, values) : v128.store32Lane(lane, cell, values));
        code.set(cell, i32.add(cell, lanes === 'channels' && !hasLanes ? 4 : channelBytes));
      }
    });
  };
  overCells(0, (phaseY, row, y, hasRow) => {
    // A scope loads what it can at once, so it must stay within the image.
    const isRow = code.integer(hasRow);
    const line = image.at(1, code.integer(i32.select(y, 0, isRow)));
    const rowStart = sum(space.planes, [phaseY, phases[1] * planeBytes], [row, pitch * cellBytes]);
    overCells(1, (phaseX, column, x, hasColumn) => {
      const cell = sum(i32.add(rowStart, i32.mul(column, cellBytes)), [phaseX, planeBytes]);
      code.when(
        i32.and(isRow, hasColumn),
        () => packPixel(cell, [line.at(2, x)]),
        () => packPixel(cell, []),
      );
    });
  });
}

/** Folds the steps from `first` to before `end` for the tile whose first tap is at `cells`, into the totals at `target`. */
function foldTile(
  space: Workspace,
  cells: Local,
  weights: Local,
  [first, end]: Local[],
  target: Local,
): void {
  const { code, filter, lanes, vectors, tileVectors } = space;
  const tile = upTo(tileVectors).map(() => upTo(vectors).map(() => code.vector(neutralOf(space))));
  const factors = code.integer(weights);
  const visit = (offset: Local): void => {
    const start = code.integer(i32.add(cells, i32.load(offset)));
    const row = filter ? upTo(vectors).map((i) => code.vector(v128.load(factors, 16 * i))) : [];
    tile.forEach((totals, k) => {
      const pixel = code.vector(
        lanes === 'columns' ? v128.load32Splat(start, 4 * k) : v128.load(start, 16 * k),
      );
      for (const [i, total] of totals.entries())
        code.set(total, filter ? code.multiplyAdd(pixel, row[i], total) : i32x4.maxS(total, pixel));
    });
    code.set(factors, i32.add(factors, 16 * vectors));
  };
  code.count(first, end, visit, 4);
  const gap = lanes === 'pixels' ? 16 : code.argument(space.totalStrides[0]);
  const save = (join: (total: Local, old: Operand) => Operand) => (): void => {
    for (const totals of tile) {
      code.emit(totals.map((total, i) => v128.store(target, 16 * i, join(total, v128.load(target, 16 * i)))));
      code.set(target, i32.add(target, gap));
    }
  };
  code.when(
    i32.sub(first, space.offsets),
    save(filter ? f32x4.add : i32x4.maxS),
    save((total) => total),
  );
}

/** Works out the totals of a block from its planes. */
function foldBlock(space: Workspace, [[, rows], [, width]]: readonly Range[]): void {
  const { code, sum, fold, offsets, steps, vectors, pitch, phases, cellBytes, totalStrides } = space;
  const lastStep = sum(offsets, [4, steps]);
  const foldPanel = (panel: Local, first: Local): void => {
    const end = smaller(code, i32.add(first, 4 * BLOCK_STEPS), lastStep);
    const weights = sum(i32.add(space.weights, i32.mul(i32.sub(first, offsets), 4 * vectors)), [
      panel,
      space.panelBytes,
    ]);
    const planes = sum(space.planes, [
      panel,
      fold === 'dense' ? 0 : phases[0] * phases[1] * space.planeBytes,
    ]);
    const totals = sum(space.totals, [panel, space.panelColumns * totalStrides[1]]);
    // A tile runs on into the next row, unless the halo between the two is longer than what is left of it.
    const place = code.integer(0);
    code.count(0, rows, (row) => {
      const start = sum(0, [row, pitch]);
      const from = i32.select(start, place, i32.ltS(place, start));
      const visit = (at: Local): void => {
        const cells = code.integer(i32.add(planes, i32.mul(at, cellBytes)));
        foldTile(space, cells, weights, [first, end], sum(totals, [at, totalStrides[0]]));
      };
      code.set(place, code.count(from, code.integer(i32.add(start, width)), visit, space.tilePixels));
    });
  };
  code.count(0, code.argument(space.panels), (panel) =>
    code.count(offsets, lastStep, (first) => foldPanel(panel, first), 4 * BLOCK_STEPS),
  );
}

/** Passes the totals of a block through the store. */
function storeBlock(space: Workspace, sink: Scope, [[top, rows], [left, width]]: readonly Range[]): void {
  const { code, sum, filter, pitch, totalStrides } = space;
  const ranges = [
    [left, code.integer(i32.add(left, width))],
    [0, code.argument(space.columns)],
  ] as const;
  const [outer, inner] = space.lanes === 'pixels' ? [1, 0] : [0, 1];
  code.count(0, rows, (row) => {
    const line = sink.at(1, code.integer(i32.add(top, row)));
    const rowStart = sum(space.totals, [sum(i32.sub(0, left), [row, pitch]), totalStrides[0]]);
    code.count(ranges[outer][0], ranges[outer][1], (i) => {
      const start = sum(rowStart, [i, totalStrides[outer]]);
      overLanes(code, 2 + inner, ranges[inner], [line.at(2 + outer, i)], ([scope], j, hasLanes) => {
        const totals = code.vector((hasLanes ? v128.load : v128.load32Splat)(i32.add(start, i32.mul(j, 4))));
        const decoded = (): Operand =>
          flipped(code.vector(i32x4.add(totals, code.constant(KEY_SHIFT, 'int32'))));
        scope.store(filter ? totals : code.vector(decoded()));
      });
    });
  });
}

/** See the file's header. */
export function compilePacked(spec: WindowsSpec, code: Assembler): void {
  const blocking = blockingOf(spec, code.fusesProducts);
  const { steps, panels, panelBytes, packedBytes, totalBytes, sides } = blocking;
  const weightBytes = spec.filter ? panelBytes * panels : 0;
  const space: Workspace = {
    ...spec,
    ...blocking,
    code,
    planes: code.scratch(packedBytes),
    offsets: code.scratch(4 * steps),
    weights: code.scratch(weightBytes),
    totals: code.scratch(totalBytes),
    sum: (start, ...terms) =>
      code.integer(terms.reduce((total, [i, by]) => i32.add(total, i32.mul(i, code.argument(by))), start)),
  };
  // What pads a tile must be zeros: stale bits can be subnormal, and slow a processor down.
  const lastPanel = weightBytes / panels;
  code.emit(fillMemory(space.planes, 0, code.argument(packedBytes)));
  code.emit(fillMemory(space.sum(space.weights, [1, weightBytes - lastPanel]), 0, code.argument(lastPanel)));
  packSteps(space);

  const overBlocks = (axis: number, body: (range: Range) => void): void => {
    const [count, side] = [spec.sliding[axis].count, sides[axis]].map((length) => code.argument(length));
    code.count(0, count, (first) => body([first, smaller(code, side, i32.sub(count, first))]), side);
  };
  const scopes = [spec.image, spec.store].map((program) => Scope.of(code, program));
  code.count(0, code.argument(spec.store.groups[0][0]), (batch) => {
    const [image, sink] = scopes.map((scope) => scope.at(0, batch));
    overBlocks(0, (down) =>
      overBlocks(1, (across) => {
        packPixels(space, image, [down, across]);
        foldBlock(space, [down, across]);
        storeBlock(space, sink, [down, across]);
      }),
    );
  });
}
