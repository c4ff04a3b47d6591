import mergeFile from '../../../../shaders/sort/merge.wgsl?raw';
import radixFile from '../../../../shaders/sort/radix.wgsl?raw';
import { sizeOf } from '../../../core/shape.js';
import { resultDType, type SortKernel } from '../../../plan/kernel.js';
import { declareLoad, declareStore, type Output } from '../codegen/functions.js';
import type { Algorithm, Launch, Pass, Shader } from '../codegen/shader.js';
import type { Tuning } from '../tuning.js';

/** Shorter rows would leave a radix sort's tiles mostly empty, and take few merges. */
const LONGEST_MERGED_ROW = 4096;
/** One workgroup scans the counts of all of a row's tiles. */
const MAX_TILES = 1024;
/** What a thread sorts in its registers before the first merge. */
const BLOCK = 8;
const PAIR_BYTES = 8;

/** The phases that both files have: in through `load`, and out through `store`. Their own follow. */
const [FILL, DRAIN, FIRST_OWN] = [0, 1, 2];

/** One pass, and then one for each doubling of the sorted stretches. */
function mergeSort(rows: number, length: number, tuning: Tuning): Algorithm {
  const size = rows * length;
  const passes: Pass[] = [];
  let source = size;
  const add = (phase: number, run: number, width = 0): void => {
    const parts = Math.ceil(length / run);
    passes.push({
      threads: rows * parts,
      parameters: { phase, rows, length, parts, run, width, source, destination: size - source },
    });
    source = size - source;
  };
  add(FILL, BLOCK);
  for (let width = BLOCK; width < length; width *= 2)
    add(FIRST_OWN, Math.min(2 * width, tuning.shortestRun), width);
  add(DRAIN, BLOCK);
  const scratch = { type: 'vec2u', bytes: 2 * size * PAIR_BYTES };
  return { files: [mergeFile], workgroupSize: tuning.loopingWorkgroupSize, passes, scratch };
}

/** Three passes for each digit: count, scan and move. */
function radixSort(rows: number, length: number, bits: number, tuning: Tuning): Algorithm {
  const { sortWorkgroupSize: workgroupSize, digitBits, sortRun } = tuning;
  const size = rows * length;
  const tiles = Math.min(Math.ceil(length / (workgroupSize * sortRun)), MAX_TILES);
  const run = Math.ceil(length / (tiles * workgroupSize));
  const passes: Pass[] = [];
  let source = 0;
  const add = (phase: number, groupsPerRow: number, shift = 0): void => {
    const groups = rows * groupsPerRow;
    const places = { source, destination: size - source, counts: 2 * size };
    passes.push({
      threads: groups * workgroupSize,
      parameters: { phase, groups, length, tiles, run, shift, ...places },
    });
  };
  add(FILL, tiles);
  for (let shift = 0; shift < bits; shift += digitBits, source = size - source) {
    add(FIRST_OWN, tiles, shift);
    add(FIRST_OWN + 1, 1);
    add(FIRST_OWN + 2, tiles, shift);
  }
  add(DRAIN, tiles);
  const scratch = { type: 'vec2u', bytes: (2 * size + rows * tiles * 2 ** digitBits) * PAIR_BYTES };
  return { files: [radixFile], workgroupSize, passes, scratch };
}

/** Merges short rows, and sorts long ones by radix. */
export function launchSort({ bits, load, store }: SortKernel, output: Output, shader: Shader): Launch {
  const { tuning } = shader.target;
  const [rows, length] = load.groups.map(sizeOf);
  const dtype = resultDType(load, 1);
  shader.constants({ BLOCK, DIGITS: 2 ** tuning.digitBits });
  shader.declareValue(dtype);
  declareLoad(shader, 'load', load);
  declareStore(shader, store, output, undefined, dtype);
  return shader.launch(
    length <= LONGEST_MERGED_ROW ? mergeSort(rows, length, tuning) : radixSort(rows, length, bits, tuning),
  );
}
