import scaledFile from '../../../../shaders/scaled.wgsl?raw';
import scanFile from '../../../../shaders/scan.wgsl?raw';
import affineFile from '../../../../shaders/scanners/affine.wgsl?raw';
import growthFile from '../../../../shaders/scanners/growth.wgsl?raw';
import plainFile from '../../../../shaders/scanners/plain.wgsl?raw';
import productFile from '../../../../shaders/scanners/product.wgsl?raw';
import type { DType } from '../../../core/dtype.js';
import type { Scanner } from '../../../graph/primitive.js';
import { groupLayout, resultDType, type ScanKernel } from '../../../plan/kernel.js';
import { declareLoad, declareStore, type Output } from '../codegen/functions.js';
import { type Launch, type Pass, type Shader, wgslType } from '../codegen/shader.js';
import { runLengthFor, type Tuning } from '../tuning.js';
import { layOutRows, type RowLayout } from './rows.js';

/** Splitting reads the input twice, so when the rows alone give enough threads it waits until this length. */
const LONGEST_WHOLE_ROW = 2048;

/** Declares what the scanner's files need. Returns them, and the bytes of one `Cell`. */
function declareScanner(shader: Shader, scanner: Scanner, dtype: DType): [files: string[], bytes: number] {
  shader.constants({ REPLAYS: dtype === 'float32' && ['sum', 'prod', 'affine'].includes(scanner) });
  if (scanner === 'affine') return [[affineFile, growthFile, scaledFile], 28];
  if (scanner === 'prod' && dtype === 'float32') return [[productFile, growthFile, scaledFile], 20];
  shader.declareValue(dtype, scanner);
  shader.declareJoin(dtype, scanner);
  return [[plainFile], 8];
}

/** The passes, and how many cells they keep. */
function planPasses({ rows, length, along, slots, split }: RowLayout, tuning: Tuning): [Pass[], number] {
  const whole = !split || (slots >= tuning.busyThreads && length <= LONGEST_WHOLE_ROW);
  const runLength = Math.ceil((whole ? length : runLengthFor(tuning, slots, length)) / 4) * 4;
  const runs = Math.ceil(length / runLength);
  // Two levels of equal length make the longest serial walk shortest.
  const groupLength = runs <= tuning.shortestRun * 4 ? runs : Math.ceil(Math.sqrt(runs));
  const groups = Math.ceil(runs / groupLength);
  const paddedRows = along ? rows : slots * 4;
  // The threads of each phase, in the order of the phase numbers in scan.wgsl.
  const grids = [
    [slots, runs - 1],
    [rows, groups - 1],
    [rows, groups > 1 ? 1 : 0],
    [rows, runs > 1 ? groups : 0],
    [slots, runs],
  ];
  const passes = grids.map(([width, parts], phase) => ({
    threads: width * parts,
    parameters: { phase, width, parts, rows, paddedRows, length, runLength, runs, groupLength, groups },
  }));
  return [passes.filter(({ threads }) => threads > 0), runs > 1 ? paddedRows * (runs + groups) : 1];
}

/** One dispatch for whole rows, three for rows cut into runs, and five when the runs are grouped. */
export function launchScan(
  { rule, initial, load, store }: ScanKernel,
  output: Output,
  shader: Shader,
): Launch {
  const { tuning } = shader.target;
  const dtype = resultDType(initial);
  const layout = layOutRows(load, Math.abs(groupLayout(store, store.target, 1).strides[0]) === 1);
  const { along, split } = layout;
  shader.constants({ ALONG: along, SPLIT: split, EXCLUSIVE: rule.exclusive });
  shader.declare(`alias State = ${wgslType(dtype)};`);
  const [files, cellBytes] = declareScanner(shader, rule.scanner, dtype);
  declareLoad(shader, 'initial', initial);
  declareLoad(shader, 'load', load, along ? 1 : 0);
  declareStore(shader, store, output, along ? 1 : 0, dtype);
  const [passes, cells] = planPasses(layout, tuning);
  const scratch = split ? { type: 'Cell', bytes: cells * cellBytes } : undefined;
  return shader.launch({
    files: [scanFile, ...files],
    workgroupSize: tuning.loopingWorkgroupSize,
    passes,
    scratch,
  });
}
