/** Picks the schedule of a reduction. */

import serialFile from '../../../shaders/reduce/serial.wgsl?raw';
import type { Shader } from '../../engine/backends/webgpu/codegen/shader.js';
import type { Launch, ShaderFactory, Work } from '../../engine/backends/webgpu/launch.js';
import { sizeOf, upTo } from '../../engine/basics/shape.js';
import { FEWEST_SHORT_ROWS } from '../../engine/basics/tuning.js';
import { regroup, resultDType } from '../../engine/plan/program.js';
import type { ReduceSpec } from './basic.js';
import { inMemoryOrder } from './memory-order.js';
import { declareReducer } from './reducers.js';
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

function launchSerial({ reducer, dtype, load, store }: ReduceSpec, shader: Shader): Launch {
  const [outputs, length] = load.groups.map(sizeOf);
  const [files] = declareReducer(shader, reducer, resultDType(load));
  shader.declareLoad('load', load);
  shader.declareStore(store, undefined, dtype);
  return shader.launch({
    files: [serialFile, ...files],
    workgroupSize: shader.target.tuning.loopingWorkgroupSize,
    passes: [{ threads: outputs, parameters: { outputs, length } }],
  });
}

/** A few short rows get a thread each. Otherwise a software adapter gets runs; on hardware, short blocks are staged, and all others get teams. */
export function launchReduce(spec: ReduceSpec, factory: ShaderFactory): Work {
  const shader = factory.shader();
  if (spec.hasShortRows && sizeOf(spec.load.groups[0]) < FEWEST_SHORT_ROWS)
    return { launches: [launchSerial(spec, shader)] };
  if (!shader.target.tuning.cooperates) return { launches: [launchRuns(spec, shader)] };
  const blocks = asBlocks(spec);
  return { launches: [(fitsStage(blocks) ? launchStaged : launchTeams)(blocks, shader)] };
}
