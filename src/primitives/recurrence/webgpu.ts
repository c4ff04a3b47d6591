import levelsFile from '../../../shaders/recurrence/levels.wgsl?raw';
import runsFile from '../../../shaders/recurrence/runs.wgsl?raw';
import tilesFile from '../../../shaders/recurrence/tiles.wgsl?raw';
import type { Launch, Pass, ShaderFactory, Work } from '../../engine/backends/webgpu/launch.js';
import { sizeOf } from '../../engine/basics/shape.js';
import { RECURRENCE_RUN, RECURRENCE_THREADS, RECURRENCE_TILE, SOFTWARE_RUN } from '../series/tuning.js';
import type { RecurrenceSpec } from './index.js';

/** A multiply-add in two floats, in plain ones. */
const PAIR_WORK = 16;

/** One dispatch if a series is a single run, and for each level of cells two more, or with a constant matrix three. */
export function launchRecurrence(spec: RecurrenceSpec, factory: ShaderFactory): Work {
  const { cooperates, loopingWorkgroupSize, busyThreads } = factory.target.tuning;
  const [allRows, steps, size] = spec.vector.groups.map(sizeOf);
  const varies = +spec.varies;
  const workgroupSize = cooperates ? RECURRENCE_THREADS : loopingWorkgroupSize;
  // Summaries multiply the work, so a software adapter that has enough rows goes without.
  const isBusy = allRows >= busyThreads && steps <= factory.target.maxLoopRounds;
  const longestRun = cooperates ? RECURRENCE_RUN : isBusy ? steps : SOFTWARE_RUN;
  let end = 0;

  /** The launches for `length` steps of values, or of the cells whose parts start at `matrices` and `vectors`. */
  function launchLevel(length: number, matrices = 0, vectors = 0): Launch[] {
    const isCells = vectors > 0;
    const runLength = Math.min(longestRun, length);
    const cells = Math.ceil(length / runLength) - 1;
    const matricesAbove = end;
    const vectorsAbove = end + (varies ? allRows * cells : 1) * size * size;
    end = vectorsAbove + allRows * cells * size;
    const higher = cells > 0 ? launchLevel(cells, matricesAbove, vectorsAbove) : [];

    const level = { length, runLength, cells, varies, matrices, vectors, matricesAbove, vectorsAbove };
    const staged = (RECURRENCE_TILE - size * size) / (runLength * size * (1 + varies * size));
    const pass = (
      summarises: number,
      rows: number,
      runs: number,
      firstColumn: number,
      columns: number,
    ): Pass => {
      // An even number of runs starts where a line does.
      const runsPerGroup = Math.min(workgroupSize / (size * columns), staged) & ~1 || 1;
      return {
        threads: cooperates ? Math.ceil((rows * runs) / runsPerGroup) * workgroupSize : rows * runs * columns,
        parameters: { ...level, summarises, rows, runs, firstColumn, columns, runsPerGroup },
        work: rows * runs * runLength * columns * size * size * PAIR_WORK,
      };
    };
    const shader = factory.shader();
    shader.constants({ SIZE: size, CELLS: isCells, TILE: RECURRENCE_TILE });
    shader.declareLoad('initial', spec.initial);
    if (!isCells) {
      shader.declareLoad('matrix', spec.matrix);
      shader.declareLoad('vector', spec.vector);
      shader.declareStore(spec.store, undefined, 'float32');
    }
    const last = shader.launch({
      files: [levelsFile, cooperates ? tilesFile : runsFile],
      workgroupSize,
      passes: [pass(0, allRows, cells + 1, size, 1)],
      scratch: { type: 'vec2f', bytes: 8 * end },
    });
    if (cells === 0) return [last];
    const passes = varies
      ? [pass(1, allRows, cells, 0, size + 1)]
      : [pass(1, 1, 1, 0, size), pass(1, allRows, cells, size, 1)];
    return [{ ...last, passes }, ...higher, last];
  }
  return { launches: launchLevel(steps) };
}
