import scaledFile from '../../../../shaders/scaled.wgsl?raw';
import scanFile from '../../../../shaders/scan.wgsl?raw';
import affineFile from '../../../../shaders/scanners/affine.wgsl?raw';
import growthFile from '../../../../shaders/scanners/growth.wgsl?raw';
import plainFile from '../../../../shaders/scanners/plain.wgsl?raw';
import productFile from '../../../../shaders/scanners/product.wgsl?raw';
import sumFile from '../../../../shaders/scanners/sum.wgsl?raw';
import type { DType } from '../../../core/dtype.js';
import type { Scanner } from '../../../graph/primitive.js';
import { groupLayout, resultDType, type ScanKernel } from '../../../plan/kernel.js';
import { declareLoad, declareStore, type Output } from '../codegen/functions.js';
import { type Launch, type Pass, type Shader, wgslType } from '../codegen/shader.js';
import { runLengthFor, type Tuning } from '../tuning.js';
import { layOutRows, type RowLayout } from './rows.js';
import { declareUnrolling } from './unrolling.js';

/** Splitting reads the input twice, but beyond this length a float sum needs it for its accuracy. */
const LONGEST_WHOLE_SUM = 2048;

/** The scanners whose summaries can be wrong, so that they may have to replay steps. */
const replays = (scanner: Scanner, dtype: DType): boolean =>
  dtype === 'float32' && (scanner === 'prod' || scanner === 'affine');

/** Declares what the scanner's files need. Returns them, and the bytes of one `Cell`. */
function declareScanner(shader: Shader, scanner: Scanner, dtype: DType): [files: string[], bytes: number] {
  if (scanner === 'affine') return [[affineFile, growthFile, scaledFile], 28];
  if (scanner === 'prod' && dtype === 'float32') return [[productFile, growthFile, scaledFile], 20];
  if (scanner === 'sum' && dtype === 'float32') return [[sumFile], 16];
  shader.declareValue(dtype, scanner);
  shader.declareJoin(dtype, scanner);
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
  // The phases have the numbers that scan.wgsl gives them.
  const add = (phase: number, width: number, parts: number, firstGroup = 0, endGroup = 0): void => {
    const sizes = { rows, paddedRows, length, runLength, runs, groupLength, groups };
    if (parts > 0)
      passes.push({
        threads: width * parts,
        parameters: { phase, width, parts, firstGroup, endGroup, ...sizes },
      });
  };
  add(0, slots, runs - 1);
  add(1, rows, groups - 1);
  const most = Math.floor(maxRuns / groupLength);
  for (let first = 0; first < groups - 1; first += most)
    add(2, rows, 1, first, Math.min(first + most, groups - 1));
  add(3, rows, runs > 1 ? groups : 0);
  add(4, slots, runs);
  return [passes, runs > 1 ? paddedRows * (runs + groups) : 1];
}

/** One dispatch for whole rows, three for rows cut into runs, and five when the runs are grouped. */
export function launchScan(
  { rule, initial, load, store }: ScanKernel,
  output: Output,
  shader: Shader,
): Launch {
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
  declareLoad(shader, 'initial', initial);
  declareLoad(shader, 'load', load, along ? 1 : 0);
  declareStore(shader, store, output, along ? 1 : 0, dtype);
  const addsFloats = dtype === 'float32' && (rule.scanner === 'sum' || rule.scanner === 'logSumExp');
  // The rounds to spare are for the loops within a step.
  const longestWhole = addsFloats ? LONGEST_WHOLE_SUM : maxLoopRounds / 16;
  const [passes, cells] = planPasses(
    layout,
    tuning,
    longestWhole,
    mayReplay ? maxLoopRounds : Infinity,
    unrolled,
  );
  const scratch = split ? { type: 'Cell', bytes: cells * cellBytes } : undefined;
  return shader.launch({
    files: [scanFile, ...files],
    workgroupSize: tuning.loopingWorkgroupSize,
    passes,
    scratch,
  });
}
