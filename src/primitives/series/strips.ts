/** How `shaders/series/strips.wgsl` shares the steps of some series among threads. */

import type { Pass } from '../../engine/backends/webgpu/launch.js';
import { sizeOf } from '../../engine/basics/shape.js';
import type { Tuning } from '../../engine/basics/tuning.js';
import type { SeriesSpec } from './index.js';
import { STRIP_THREADS } from './tuning.js';

/** How one level of a kernel is cut up. */
interface Strips {
  /** The items of a series. */
  readonly length: number;
  readonly stripLength: number;
  /** The runs of a strip, each for one thread. The last may be short. */
  readonly runs: number;
  readonly runLength: number;
}

/** The threads of a kernel on series. */
export class StripGrid {
  readonly workgroupSize: number;
  readonly rows: number;
  /** The most runs in a strip of values. A strip of cells has one. */
  readonly mostRuns: number;
  private readonly columns: number;
  private readonly slabs: number;
  private readonly width: number;

  constructor({ load, columns }: SeriesSpec, { cooperates, loopingWorkgroupSize }: Tuning) {
    this.workgroupSize = cooperates ? STRIP_THREADS : loopingWorkgroupSize;
    this.rows = sizeOf(load.groups[0]);
    this.columns = columns;
    this.slabs = Math.ceil(columns / this.workgroupSize);
    // Equal slabs would leave fewer threads idle, but on hardware they would share more lines.
    this.width = cooperates ? Math.min(columns, this.workgroupSize) : Math.ceil(columns / this.slabs);
    this.mostRuns = cooperates ? Math.floor(this.workgroupSize / this.width) : 1;
  }

  /** A pass over the first `strips` of each series. */
  pass(level: Strips, strips: number, own: Readonly<Record<string, number>>): Pass {
    const { workgroupSize, columns, slabs, width } = this;
    const blocks = this.rows / columns;
    const stripsPerGroup = Math.floor(workgroupSize / (width * level.runs));
    return {
      threads: Math.ceil((blocks * strips) / stripsPerGroup) * slabs * workgroupSize,
      parameters: { ...level, blocks, columns, slabs, width, strips, stripsPerGroup, ...own },
    };
  }
}
