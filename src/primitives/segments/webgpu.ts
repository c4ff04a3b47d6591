import segmentsFile from '../../../shaders/segments/segments.wgsl?raw';
import type { Pass, ShaderFactory, Work } from '../../engine/backends/webgpu/launch.js';
import { ceilPowerOfTwo, clamp, fittedTo } from '../../engine/backends/webgpu/scheduling/sizes.js';
import { sharedQuads } from '../../engine/backends/webgpu/scheduling/unrolling.js';
import { sizeOf } from '../../engine/basics/shape.js';
import type { Tuning } from '../../engine/basics/tuning.js';
import { WARP } from '../../engine/basics/tuning.js';
import { resultDType } from '../../engine/plan/program.js';
import { reducerFor } from '../folds.js';
import { declareReducer } from '../reduce/reducers.js';
import type { SegmentsSpec } from './index.js';

/** The threads of a pass over `count` items of `slots` slots and about `length` entries each. On hardware they are teams. */
function threadLayout({ cooperates, workgroupSize }: Tuning, count: number, slots: number, length: number) {
  if (!cooperates) return { threads: count * slots, across: 1, down: 1 };
  const across = Math.min(slots, WARP);
  const most = Math.min(ceilPowerOfTwo(Math.max(WARP / across, 4)), workgroupSize / ceilPowerOfTwo(across));
  const down = clamp(ceilPowerOfTwo(length / 2), 2, most);
  const teams = Math.floor(workgroupSize / (across * down));
  return { threads: Math.ceil((count * Math.ceil(slots / across)) / teams) * workgroupSize, across, down };
}

/** One dispatch for each level of blocks, and one for the rows. */
export function launchSegments(
  { combiner, splits, load, store }: SegmentsSpec,
  factory: ShaderFactory,
): Work {
  const shader = factory.shader();
  const tuning = fittedTo(shader.target.tuning, load);
  const { cooperates, segmentFanIn: fanIn } = tuning;
  const [entries, columns] = load.groups.map(sizeOf);
  const rows = sizeOf(store.groups[0]);
  const dtype = resultDType(load);
  // On hardware a quad must be one vector.
  const wide = cooperates ? columns % 4 === 0 : columns > 1;
  const quads = wide ? sharedQuads(shader, load) : 1;
  const width = wide ? 4 * quads : 1;
  const slots = Math.ceil(columns / width);
  shader.constants({ FAN_IN: fanIn, WIDE: wide, QUADS: quads, WIDTH: width, TEAMS: cooperates });
  const [files, totalBytes] = declareReducer(shader, reducerFor(combiner), dtype);
  shader.declareLoad('split', splits);
  shader.declareLoad('load', wide ? { ...load, quads } : load, wide ? 1 : undefined);
  shader.declareStore(store, wide ? 1 : undefined, dtype);

  const firstLeap = 2 ** (31 - Math.clz32(rows));
  const pass = (level: number, count: number, source: number, destination: number): Pass => {
    const { threads, ...team } = threadLayout(tuning, count, slots, level ? fanIn : entries / rows);
    return {
      threads,
      parameters: { level, count, source, destination, slots, rows, entries, firstLeap, ...team },
    };
  };
  const passes: Pass[] = [];
  let blocks = 0;
  for (let count = Math.floor(entries / fanIn), source = 0; count > 0; count = Math.floor(count / fanIn)) {
    passes.push(pass(passes.length + 1, count, source, blocks));
    source = blocks;
    blocks += count;
  }
  passes.push(pass(0, rows, 0, 0));
  const scratch = { type: 'Totals', bytes: Math.max(blocks, 1) * slots * width * totalBytes };
  const workgroupSize = cooperates ? tuning.workgroupSize : tuning.loopingWorkgroupSize;
  return { launches: [shader.launch({ files: [segmentsFile, ...files], workgroupSize, passes, scratch })] };
}
