import scaledFile from '../../../shaders/engine/scaled.wgsl?raw';
import affineFile from '../../../shaders/scan/scanners/affine.wgsl?raw';
import growthFile from '../../../shaders/scan/scanners/growth.wgsl?raw';
import plainFile from '../../../shaders/scan/scanners/plain.wgsl?raw';
import productFile from '../../../shaders/scan/scanners/product.wgsl?raw';
import sumFile from '../../../shaders/scan/scanners/sum.wgsl?raw';
import scanFile from '../../../shaders/scan/serial.wgsl?raw';
import type { Shader } from '../../engine/backends/webgpu/codegen/shader.js';
import { wgslType } from '../../engine/backends/webgpu/codegen/wgsl.js';
import type { Pass, ShaderFactory, Work } from '../../engine/backends/webgpu/launch.js';
import { layOutRows, type RowLayout, runLengthFor } from '../../engine/backends/webgpu/scheduling/rows.js';
import { declareUnrolling } from '../../engine/backends/webgpu/scheduling/unrolling.js';
import type { DType } from '../../engine/basics/dtype.js';
import { isFloat } from '../../engine/basics/dtype.js';
import type { Tuning } from '../../engine/basics/tuning.js';
import { LONGEST_WHOLE_SCAN } from '../../engine/basics/tuning.js';
import { groupLayout, resultDType } from '../../engine/plan/program.js';
import { declareFold } from '../folds.js';
import type { Scanner, ScanSpec } from './index.js';

/** The phases, with the numbers that the shader gives them. */
enum Phase {
  SummariseRuns,
  SummariseGroups,
  CarryOverGroups,
  CarryOverRuns,
  ScanRuns,
}

/** The scanners whose summaries can be wrong, so that they may have to replay steps. */
const replays = (scanner: Scanner, dtype: DType): boolean =>
  isFloat(dtype) && (scanner === 'prod' || scanner === 'affine');

/** Declares what the scanner's files need. Returns them, and the bytes of one `Cell`. */
function declareScanner(shader: Shader, scanner: Scanner, dtype: DType): [files: string[], bytes: number] {
  if (scanner === 'affine') return [[affineFile, growthFile, scaledFile], 28];
  if (scanner === 'prod' && isFloat(dtype)) return [[productFile, growthFile, scaledFile], 20];
  if (scanner === 'sum' && isFloat(dtype)) return [[sumFile], 16];
  declareFold(shader, scanner, dtype);
  return [[plainFile], 8];
}

/** The passes, and how many cells they keep. One thread may replay at most `maxRounds` loads. */
function planPasses(
  { rows, length, along, slots, split }: RowLayout,
  tuning: Tuning,
  longestWhole: number,
  maxRounds: number,
  unrolled: number,
): [Pass[], number] {
  const whole = !split || (slots >= tuning.busyThreads && length <= longestWhole);
  const grain = 4 * unrolled;
  const runLength = Math.ceil((whole ? length : runLengthFor(tuning, slots, length)) / grain) * grain;
  const runs = Math.ceil(length / runLength);
  const maxRuns = Math.floor(maxRounds / (along ? runLength / 4 : runLength));
  // Two levels of equal length make the longest serial walk shortest.
  const groupLength = Math.min(runs <= tuning.shortestRun * 4 ? runs : Math.ceil(Math.sqrt(runs)), maxRuns);
  const groups = Math.ceil(runs / groupLength);
  const paddedRows = along ? rows : slots * 4;
  const passes: Pass[] = [];
  const addPass = (phase: Phase, width: number, parts: number, firstGroup = 0, endGroup = 0): void => {
    const sizes = { rows, paddedRows, length, runLength, runs, groupLength, groups };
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
export function launchScan({ rule, initial, load, store }: ScanSpec, factory: ShaderFactory): Work {
  const shader = factory.shader();

  const { tuning, maxLoopRounds } = shader.target;
  const dtype = resultDType(initial);
  const layout = layOutRows(load, Math.abs(groupLayout(store, store.target, 1).strides[0]) === 1);
  const { along, split } = layout;
  const mayReplay = replays(rule.scanner, dtype);
  const unrolled = declareUnrolling(shader, load, store);
  shader.constants({
    ALONG: along,
    SPLIT: split,
    EXCLUSIVE: rule.exclusive,
    REPLAYS: mayReplay,
    // Those summaries are long enough as they are.
    SUMMARY_UNROLL: mayReplay ? 1 : unrolled,
  });
  shader.declare(`alias State = ${wgslType(dtype)};`);
  const [files, cellBytes] = declareScanner(shader, rule.scanner, dtype);
  shader.declareLoad('initial', initial);
  shader.declareLoad('load', load, along ? 1 : 0);
  shader.declareStore(store, along ? 1 : 0, dtype);
  const addsFloats = isFloat(dtype) && (rule.scanner === 'sum' || rule.scanner === 'logSumExp');
  // The rounds to spare are for the loops within a step.
  const longestWhole = addsFloats ? LONGEST_WHOLE_SCAN : maxLoopRounds / 16;
  const [passes, cells] = planPasses(
    layout,
    tuning,
    longestWhole,
    mayReplay ? maxLoopRounds : Infinity,
    unrolled,
  );
  const scratch = split ? { type: 'Cell', bytes: cells * cellBytes } : undefined;
  return {
    launches: [
      shader.launch({
        files: [scanFile, ...files],
        workgroupSize: tuning.loopingWorkgroupSize,
        passes,
        scratch,
      }),
    ],
  };
}
