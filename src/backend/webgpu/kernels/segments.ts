import segmentsFile from '../../../../shaders/segments.wgsl?raw';
import { sizeOf } from '../../../core/shape.js';
import { resultDType, type SegmentsKernel } from '../../../plan/kernel.js';
import { declareLoad, declareStore, type Output } from '../codegen/functions.js';
import type { Launch, Pass, Shader } from '../codegen/shader.js';
import { sharedQuads } from './unrolling.js';

/** Entries in a block, and blocks in a block of the next level. */
const FAN_IN = 64;

/** One dispatch for each level of blocks, and one for the rows. */
export function launchSegments(kernel: SegmentsKernel, output: Output, shader: Shader): Launch {
  const { combiner, splits, load, store } = kernel;
  const [entries, columns] = load.groups.map(sizeOf);
  const rows = sizeOf(store.groups[0]);
  const dtype = resultDType(load);
  const quadGroup = columns > 1 ? 1 : undefined;
  const quads = columns > 1 ? sharedQuads(shader, load) : 1;
  const slots = Math.ceil(columns / (4 * quads));
  shader.constants({ FAN_IN, WIDE: columns > 1, QUADS: quads });
  shader.declareValue(dtype, combiner);
  shader.declareJoin(dtype, combiner);
  shader.declare(`alias Total = ${columns > 1 ? 'array<vec4<Value>, QUADS>' : 'Value'};`);
  declareLoad(shader, 'split', splits);
  declareLoad(shader, 'load', columns > 1 ? { ...load, quads } : load, quadGroup);
  declareStore(shader, store, output, quadGroup, dtype);

  const firstLeap = 2 ** (31 - Math.clz32(rows));
  const pass = (level: number, count: number, source: number, destination: number): Pass => ({
    threads: count * slots,
    parameters: { level, count, source, destination, slots, rows, entries, firstLeap },
  });
  const passes: Pass[] = [];
  let blocks = 0;
  for (let count = Math.floor(entries / FAN_IN), source = 0; count > 0; count = Math.floor(count / FAN_IN)) {
    passes.push(pass(passes.length + 1, count, source, blocks));
    source = blocks;
    blocks += count;
  }
  passes.push(pass(0, rows, 0, 0));
  const scratch = { type: 'Total', bytes: Math.max(blocks, 1) * slots * quads * 16 };
  return shader.launch({
    files: [segmentsFile],
    workgroupSize: shader.target.tuning.loopingWorkgroupSize,
    passes,
    scratch,
  });
}
