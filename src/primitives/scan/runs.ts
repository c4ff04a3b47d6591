/** The schedule of a scan for software adapters: each thread takes a long run. */

import runsFile from '../../../shaders/scan/runs.wgsl?raw';
import type { Shader } from '../../engine/backends/webgpu/codegen/shader.js';
import type { Launch, Pass } from '../../engine/backends/webgpu/launch.js';
import type { RowLayout } from '../../engine/backends/webgpu/scheduling/rows.js';
import { layOutRows, runLengthFor } from '../../engine/backends/webgpu/scheduling/rows.js';
import { declareUnrolling } from '../../engine/backends/webgpu/scheduling/unrolling.js';
import { isFloat } from '../../engine/basics/dtype.js';
import type { Tuning } from '../../engine/basics/tuning.js';
import { LONGEST_WHOLE_SCAN } from '../../engine/basics/tuning.js';
import { groupLayout, isLarge, resultDType } from '../../engine/plan/program.js';
import type { ScanSpec } from './index.js';
import { declareScanner } from './scanners.js';

/** The phases, with the numbers that the shader gives them. */
enum Phase {
  SummariseRuns,
  SummariseGroups,
  CarryOverGroups,
  CarryOverRuns,
  ScanRuns,
}

/** The passes, and how many cells they keep. One thread may replay at most `maxRounds` loads. */
function planPasses(
  { rows, length, along, slots, split }: RowLayout,
  tuning: Tuning,
  maxRounds: number,
  unrolled: number,
): [Pass[], number] {
  const grain = 4 * unrolled;
  const runLength = Math.ceil((split ? runLengthFor(tuning, slots, length) : length) / grain) * grain;
  const runs = Math.ceil(length / runLength);
  const maxRuns = Math.floor(maxRounds / (along ? runLength / 4 : runLength));
  // Two levels of equal length make the longest serial walk shortest.
  const groupLength = Math.min(runs <= tuning.shortestRun * 4 ? runs : Math.ceil(Math.sqrt(runs)), maxRuns);
  const groups = Math.ceil(runs / groupLength);
  const paddedRows = along ? rows : slots * 4;
  const sizes = { rows, paddedRows, length, runLength, runs, groupLength, groups };
  const passes: Pass[] = [];
  const addPass = (phase: Phase, width: number, parts: number, firstGroup = 0, endGroup = 0): void => {
    if (parts > 0)
      passes.push({
        threads: width * parts,
        parameters: { phase, width, parts, firstGroup, endGroup, ...sizes },
      });
  };
  addPass(Phase.SummariseRuns, slots, runs - 1);
  addPass(Phase.SummariseGroups, rows, groups - 1);
  const most = Math.floor(maxRuns / groupLength);
  for (let first = 0; first < groups - 1; first += most)
    addPass(Phase.CarryOverGroups, rows, 1, first, Math.min(first + most, groups - 1));
  addPass(Phase.CarryOverRuns, rows, runs > 1 ? groups : 0);
  addPass(Phase.ScanRuns, slots, runs);
  return [passes, runs > 1 ? paddedRows * (runs + groups) : 1];
}

/** One dispatch for whole rows, three for rows cut into runs, and five when the runs are grouped. */
export function launchScanRuns({ rule, initial, load, store }: ScanSpec, shader: Shader): Launch {
  const { tuning, maxLoopRounds } = shader.target;
  const dtype = resultDType(initial);
  const given = layOutRows(load, Math.abs(groupLayout(store, store.target, 1).strides[0]) === 1);
  const isInexact = isFloat(dtype) && rule.scanner !== 'min' && rule.scanner !== 'max';
  // The rounds to spare are for the loops within a step.
  const longestWhole = isInexact ? LONGEST_WHOLE_SCAN : maxLoopRounds / 16;
  const whole = isLarge(load) && given.slots >= tuning.busyThreads && given.length <= longestWhole;
  const layout = { ...given, split: given.split && !whole };
  const { along, split } = layout;
  const { files, cellBytes, replays } = declareScanner(shader, rule, dtype, !split);
  const unrolled = declareUnrolling(shader, load, store);
  // The summaries that can be wrong are long enough as they are.
  shader.constants({ ALONG: along, SPLIT: split, SUMMARY_UNROLL: replays ? 1 : unrolled });
  shader.declareLoad('initial', initial);
  shader.declareLoad('load', load, along ? 1 : 0);
  shader.declareStore(store, along ? 1 : 0, dtype);
  const [passes, cells] = planPasses(layout, tuning, replays ? maxLoopRounds : Infinity, unrolled);
  const scratch = split ? { type: 'Cell', bytes: cells * cellBytes } : undefined;
  return shader.launch({
    files: [runsFile, ...files],
    workgroupSize: tuning.loopingWorkgroupSize,
    passes,
    scratch,
  });
}
