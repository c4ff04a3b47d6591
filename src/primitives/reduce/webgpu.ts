/** Picks the schedule of a reduction. */

import type { ShaderFactory, Work } from '../../engine/backends/webgpu/launch.js';
import { sizeOf, upTo } from '../../engine/basics/shape.js';
import { regroup } from '../../engine/plan/program.js';
import type { ReduceSpec } from './index.js';
import { inMemoryOrder } from './memory-order.js';
import { launchRuns } from './runs.js';
import { fitsStage, launchStaged } from './staged.js';
import { launchTeams } from './teams.js';

/** A reduction as blocks of `[length, columns]` that lie one after another in memory. */
export interface Blocks extends ReduceSpec {
  readonly blocks: number;
  readonly length: number;
  readonly columns: number;
  /** How many of the axes of `load` (groups: blocks, elements of a block) are those of the steps. */
  readonly stepAxes: number;
}

function asBlocks(given: ReduceSpec): Blocks {
  const [spec, columnAxes] = inMemoryOrder(given);
  const [kept, folded] = spec.load.groups;
  const outer = kept.length - columnAxes;
  const axes = upTo(kept.length + folded.length);
  const order = [...axes.slice(0, outer), ...axes.slice(kept.length), ...axes.slice(outer, kept.length)];
  return {
    ...spec,
    load: regroup(spec.load, order, [outer, axes.length - outer]),
    blocks: sizeOf(kept.slice(0, outer)),
    length: sizeOf(folded),
    columns: sizeOf(kept.slice(outer)),
    stepAxes: folded.length,
  };
}

/** Runs for a software adapter. On hardware, short blocks are staged, and all others get teams of threads. */
export function launchReduce(spec: ReduceSpec, factory: ShaderFactory): Work {
  const shader = factory.shader();
  if (!shader.target.tuning.cooperates) return { launches: [launchRuns(spec, shader)] };
  const blocks = asBlocks(spec);
  return { launches: [(fitsStage(blocks) ? launchStaged : launchTeams)(blocks, shader)] };
}
