/** The schedule of a reduction for software adapters: each thread folds a long run. */

import runsFile from '../../../shaders/reduce/runs.wgsl?raw';
import type { Shader } from '../../engine/backends/webgpu/codegen/shader.js';
import type { Launch, Pass } from '../../engine/backends/webgpu/launch.js';
import type { RowLayout } from '../../engine/backends/webgpu/scheduling/rows.js';
import { layOutRows, runLengthFor } from '../../engine/backends/webgpu/scheduling/rows.js';
import { declareUnrolling } from '../../engine/backends/webgpu/scheduling/unrolling.js';
import { sizeOf } from '../../engine/basics/shape.js';
import type { Tuning } from '../../engine/basics/tuning.js';
import { FEWEST_SHORT_ROWS, LONGEST_UNSHARED_REDUCTION } from '../../engine/basics/tuning.js';
import type { Address } from '../../engine/plan/program.js';
import { groupLayout, resultDType } from '../../engine/plan/program.js';
import type { ReduceSpec } from './basic.js';
import { declareReducer } from './reducers.js';
import { isShortReduction } from './unrolled.js';

/** The passes, and how many partial totals they keep. */
function planPasses({ length, along, slots, split }: RowLayout, tuning: Tuning): [Pass[], number] {
  const passes: Pass[] = [];
  let count = along ? Math.ceil(length / 4) : length;
  let run = split ? runLengthFor(tuning, slots, count) : count;
  // A second dispatch would take longer than one thread does for all of a row's runs.
  const runsEach = count * Math.ceil(slots / 4) <= LONGEST_UNSHARED_REDUCTION ? Math.ceil(count / run) : 1;
  for (let source = 0, destination = 0; ; source = destination, destination += count * slots) {
    const parts = Math.ceil(count / run / runsEach);
    const readsInput = passes.length === 0 ? 1 : 0;
    passes.push({
      threads: slots * parts,
      parameters: { readsInput, length, slots, count, run, runsEach, parts, source, destination },
    });
    if (parts === 1) return [passes, destination];
    count = parts;
    run = tuning.longestRun;
  }
}

/** One dispatch for short rows, and one more for each factor of `longestRun` in their length. */
export function launchRuns({ reducer, dtype, load, store }: ReduceSpec, shader: Shader): Launch {
  const { tuning } = shader.target;
  const given = layOutRows(load, true, sizeOf(load.groups[0]) >= FEWEST_SHORT_ROWS);
  const isShort = isShortReduction(given.rows, given.length);
  const layout = { ...given, split: given.split && !isShort };
  const { along, split } = layout;
  shader.constants({ ALONG: along, SPLIT: split });
  declareUnrolling(shader, load);
  const [files, totalBytes] = declareReducer(shader, reducer, resultDType(load));
  const quadGroup = along ? 1 : 0;
  const isFixed = (address: Address): boolean => !groupLayout(load, address, 1).strides.some(Boolean);
  shader.declareLoad('load', shader.declareHold(load, quadGroup, isFixed), quadGroup);
  shader.declareStore(store, along ? undefined : 0, dtype);
  const [passes, partials] = planPasses(layout, tuning);
  shader.declare(`alias Partial = ${along ? 'Total' : 'Totals'};`);
  const scratch = split
    ? { type: 'Partial', bytes: Math.max(partials, 1) * (along ? 1 : 4) * totalBytes }
    : undefined;
  return shader.launch({
    files: [runsFile, ...files],
    workgroupSize: tuning.loopingWorkgroupSize,
    passes,
    scratch,
  });
}
