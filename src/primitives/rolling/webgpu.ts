import extremeFile from '../../../shaders/rolling/extreme.wgsl?raw';
import sumFile from '../../../shaders/rolling/sum.wgsl?raw';
import varianceFile from '../../../shaders/rolling/variance.wgsl?raw';
import windowsFile from '../../../shaders/rolling/windows.wgsl?raw';
import stripsFile from '../../../shaders/series/strips.wgsl?raw';
import type { Launch, ShaderFactory, Work } from '../../engine/backends/webgpu/launch.js';
import { sizeOf } from '../../engine/basics/shape.js';
import { StripGrid } from '../series/strips.js';
import { LONG_ROLLING_RUN, ROLLING_OVERHEAD, ROLLING_RUN } from '../series/tuning.js';
import type { RollingSpec } from './index.js';

/** For each statistic: its file, the bytes of a summary, and which of the file's two it is. */
const statistics = {
  sum: [sumFile, 12, 0],
  mean: [sumFile, 12, 1],
  variance: [varianceFile, 16, 0],
  std: [varianceFile, 16, 1],
  min: [extremeFile, 8, 0],
  max: [extremeFile, 8, 1],
} as const;

/** The cheapest length of strip. Each thread loads what is left of the window after whole strips, and cells take one more pass. */
function stripLengthFor(window: number, mostRuns: number, longestRun: number): number {
  const longest = Math.min(mostRuns * longestRun, window);
  const costOf = (length: number): number =>
    (((window % length) + ROLLING_OVERHEAD) * mostRuns) / length + +(window >= 2 * length);
  let best = longest;
  for (let length = longest; 2 * length > longest; length--) if (costOf(length) < costOf(best)) best = length;
  return best;
}

/** One dispatch if the window is about one strip, and two more for each level of cells. */
export function launchRolling(spec: RollingSpec, factory: ShaderFactory): Work {
  const { load, store, least, ddof } = spec;
  const { tuning } = factory.target;
  const [file, cellBytes, variant] = statistics[spec.statistic];
  const grid = new StripGrid(spec, tuning);
  const { workgroupSize, rows } = grid;
  let end = 0;

  /** The launches that fold windows of `length` values, or of the cells from `first` on into those from `folded` on. */
  function launchLevel(length: number, window: number, ahead: number, first = 0, folded = 0): Launch[] {
    const isCells = folded > 0;
    const longestRun = tuning.cooperates || window < 2 * ROLLING_RUN ? ROLLING_RUN : LONG_ROLLING_RUN;
    const stripLength = stripLengthFor(window, isCells ? 1 : grid.mostRuns, longestRun);
    const runs = Math.ceil(stripLength / longestRun);
    const level = { length, stripLength, runs, runLength: Math.ceil(stripLength / runs) };
    const strips = Math.ceil((length + ahead) / stripLength);
    const wholeStrips = Math.floor(window / stripLength) - 1;
    const cells = wholeStrips > 0 ? strips - 1 : 0;
    const [above, foldedAbove] = [end, end + cells * rows];
    end += 2 * cells * rows;
    const higher = cells > 0 ? launchLevel(cells, wholeStrips, 0, above, foldedAbove) : [];

    const shader = factory.shader(isCells);
    shader.constants({
      CELLS: isCells,
      STAGED: tuning.cooperates && !isCells,
      RUN: longestRun,
      TILE: workgroupSize * ROLLING_RUN,
    });
    if (!isCells) {
      shader.declareLoad('load', load);
      shader.declareStore(store, undefined, 'float32');
    }
    const gap = window % stripLength;
    const own = { window, gap, ahead, least, ddof, variant, first, folded, above, foldedAbove, cells };
    const last = shader.launch({
      files: [stripsFile, windowsFile, file],
      workgroupSize,
      passes: [grid.pass(level, strips, { summarises: 0, ...own })],
      scratch: { type: 'Summary', bytes: cellBytes * Math.max(end, 1) },
    });
    if (cells === 0) return [last];
    return [{ ...last, passes: [grid.pass(level, cells, { summarises: 1, ...own })] }, ...higher, last];
  }
  return { launches: launchLevel(sizeOf(load.groups[1]), spec.window, spec.ahead) };
}
