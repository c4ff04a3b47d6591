import segmentsFile from '../../../shaders/segments/serial.wgsl?raw';
import type { Pass, ShaderFactory, Work } from '../../engine/backends/webgpu/launch.js';
import { sharedQuads } from '../../engine/backends/webgpu/scheduling/unrolling.js';
import { sizeOf } from '../../engine/basics/shape.js';
import { SEGMENT_FAN_IN } from '../../engine/basics/tuning.js';
import { resultDType } from '../../engine/plan/program.js';
import { declareFold } from '../folds.js';
import type { SegmentsSpec } from './index.js';

/** One dispatch for each level of blocks, and one for the rows. */
export function launchSegments(kernel: SegmentsSpec, factory: ShaderFactory): Work {
  const shader = factory.shader();

  const { combiner, splits, load, store } = kernel;
  const [entries, columns] = load.groups.map(sizeOf);
  const rows = sizeOf(store.groups[0]);
  const dtype = resultDType(load);
  const quadGroup = columns > 1 ? 1 : undefined;
  const quads = columns > 1 ? sharedQuads(shader, load) : 1;
  const slots = Math.ceil(columns / (4 * quads));
  shader.constants({ FAN_IN: SEGMENT_FAN_IN, WIDE: columns > 1, QUADS: quads });
  declareFold(shader, combiner, dtype);
  shader.declare(`alias Total = ${columns > 1 ? 'array<vec4<Value>, QUADS>' : 'Value'};`);
  shader.declareLoad('split', splits);
  shader.declareLoad('load', columns > 1 ? { ...load, quads } : load, quadGroup);
  shader.declareStore(store, quadGroup, dtype);

  const firstLeap = 2 ** (31 - Math.clz32(rows));
  const pass = (level: number, count: number, source: number, destination: number): Pass => ({
    threads: count * slots,
    parameters: { level, count, source, destination, slots, rows, entries, firstLeap },
  });
  const passes: Pass[] = [];
  let blocks = 0;
  for (
    let count = Math.floor(entries / SEGMENT_FAN_IN), source = 0;
    count > 0;
    count = Math.floor(count / SEGMENT_FAN_IN)
  ) {
    passes.push(pass(passes.length + 1, count, source, blocks));
    source = blocks;
    blocks += count;
  }
  passes.push(pass(0, rows, 0, 0));
  const scratch = { type: 'Total', bytes: Math.max(blocks, 1) * slots * quads * 16 };
  return {
    launches: [
      shader.launch({
        files: [segmentsFile],
        workgroupSize: shader.target.tuning.loopingWorkgroupSize,
        passes,
        scratch,
      }),
    ],
  };
}
