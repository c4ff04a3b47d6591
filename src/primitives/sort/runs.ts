/**
 * The schedule of a sort for software adapters. It takes three shaders: in through the load, the passes in scratch space, and out through the store. The middle one,
 * which is slow to compile, has no fused code and so serves every sort.
 */

import blocksFile from '../../../shaders/sort/blocks.wgsl?raw';
import drainFile from '../../../shaders/sort/drain.wgsl?raw';
import mergeFile from '../../../shaders/sort/merge.wgsl?raw';
import radixFile from '../../../shaders/sort/radix.wgsl?raw';
import type { Launch, Pass, ShaderFactory } from '../../engine/backends/webgpu/launch.js';
import { sizeOf } from '../../engine/basics/shape.js';
import type { Tuning } from '../../engine/basics/tuning.js';
import {
  LONGEST_MERGED_ROW,
  LONGEST_SORTED_BLOCK,
  MAX_RADIX_TILES,
  RADIX_DIGIT_BITS,
  RADIX_RUN,
  RADIX_WORKGROUP_SIZE,
} from '../../engine/basics/tuning.js';
import { resultDType } from '../../engine/plan/program.js';
import type { SortSpec } from './index.js';

/** Passes from the pairs at the start of the scratch space, where they end up, and the pairs of space that they need. */
interface Middle {
  readonly file: string;
  readonly workgroupSize: number;
  readonly passes: readonly Pass[];
  readonly source: number;
  readonly pairs: number;
}

/** One pass for each doubling of the sorted stretches. */
function merges(rows: number, length: number, { shortestRun, loopingWorkgroupSize }: Tuning): Middle {
  const size = rows * length;
  const passes: Pass[] = [];
  let source = 0;
  for (let width = LONGEST_SORTED_BLOCK; width < length; width *= 2, source = size - source) {
    const run = Math.min(2 * width, shortestRun);
    const parts = Math.ceil(length / run);
    passes.push({
      threads: rows * parts,
      parameters: { rows, length, parts, run, width, source, destination: size - source },
    });
  }
  return { file: mergeFile, workgroupSize: loopingWorkgroupSize, passes, source, pairs: 2 * size };
}

/** Three passes for each digit: count, scan and move. */
function radixPasses(rows: number, length: number, bits: number): Middle {
  const [workgroupSize, digitBits, sortRun] = [RADIX_WORKGROUP_SIZE, RADIX_DIGIT_BITS, RADIX_RUN];
  const size = rows * length;
  const tiles = Math.min(Math.ceil(length / (workgroupSize * sortRun)), MAX_RADIX_TILES);
  const run = Math.ceil(length / (tiles * workgroupSize));
  const passes: Pass[] = [];
  let source = 0;
  for (let shift = 0; shift < bits; shift += digitBits, source = size - source) {
    [rows * tiles, rows, rows * tiles].forEach((groups, phase) => {
      const parameters = {
        phase,
        groups,
        length,
        tiles,
        run,
        shift,
        source,
        destination: size - source,
        counts: 2 * size,
      };
      passes.push({ threads: groups * workgroupSize, parameters });
    });
  }
  return { file: radixFile, workgroupSize, passes, source, pairs: 2 * size + rows * tiles * 2 ** digitBits };
}

/** Ranks the shortest rows in registers, merges short ones, and sorts long ones by radix. */
export function launchRunSort(
  { bits, load, store }: SortSpec,
  { target: { tuning }, shader }: ShaderFactory,
): Launch[] {
  const { workgroupSize } = tuning;
  const [rows, length] = load.groups.map(sizeOf);
  const dtype = resultDType(load, 1);
  const passOver = (items: number, source = 0): Pass[] => {
    const parts = Math.ceil(length / items);
    return [{ threads: rows * parts, parameters: { rows, length, parts, source } }];
  };
  const [ranks, whole] = [length <= LONGEST_MERGED_ROW, length <= LONGEST_SORTED_BLOCK];
  const block = ranks ? Math.min(2 ** Math.ceil(Math.log2(Math.max(length, 4))), LONGEST_SORTED_BLOCK) : 4;
  const first = shader();
  first.constants({ BLOCK: block, QUADS: block / 4, RANKS: ranks, WHOLE: whole });
  first.declareLoad('load', load, 1);
  const entry = { files: [blocksFile], workgroupSize, passes: passOver(block) };
  if (whole) {
    first.declareStore(store, undefined, dtype);
    return [first.launch(entry)];
  }

  const { file, source, pairs, ...rest } = ranks
    ? merges(rows, length, tuning)
    : radixPasses(rows, length, bits);
  const scratch = { type: 'vec2u', bytes: 8 * pairs };
  const [middle, last] = [shader(true), shader()];
  middle.constants({ DIGITS: 2 ** RADIX_DIGIT_BITS, UNROLL: tuning.quadsPerThread });
  last.declareValue(dtype);
  last.declareStore(store, 1, dtype);
  return [
    first.launch({ ...entry, scratch }),
    middle.launch({ ...rest, files: [file], scratch, hasBarriers: !ranks }),
    last.launch({ files: [drainFile], workgroupSize, passes: passOver(4, source), scratch }),
  ];
}
