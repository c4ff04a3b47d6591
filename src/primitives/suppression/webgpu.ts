import integersFile from '../../../shaders/engine/integers.wgsl?raw';
import doublesFile from '../../../shaders/extended/doubles.wgsl?raw';
import longsFile from '../../../shaders/extended/longs.wgsl?raw';
import greedyFile from '../../../shaders/suppression/greedy.wgsl?raw';
import type { Pass, ShaderFactory, Work } from '../../engine/backends/webgpu/launch.js';
import { sizeOf, upTo } from '../../engine/basics/shape.js';
import { bitsOfFloat, encode } from '../../engine/basics/words.js';
import type { SuppressionSpec } from './index.js';
import { HARDWARE_CHUNK, SOFTWARE_CHUNK } from './tuning.js';

/** The phases, with the numbers that the shader gives them. */
enum Phase {
  Compare,
  Keep,
  Write,
}

/** The multiply-adds that comparing two boxes is worth. */
const PAIR_WORK = 16;
/** The rounds of loops that a comparison in doubles takes. */
const ROUNDS_IN_A_CLOSE_CASE = 64;

/** Two dispatches for each chunk of boxes, and one that writes the result. */
export function launchSuppression(
  { threshold, most, indices, corners }: SuppressionSpec,
  factory: ShaderFactory,
): Work {
  const shader = factory.shader();
  const { cooperates, loopingWorkgroupSize } = shader.target.tuning;
  const chunk = cooperates ? HARDWARE_CHUNK : SOFTWARE_CHUNK;
  const length = sizeOf(indices.groups[0]);
  shader.constants({ CHUNK: chunk });
  shader.declareLoad('indexOf', indices);
  shader.declareLoad('corners', corners, 1);
  shader.declareWrite();

  // The overlap reaches the threshold where the intersection is this share of the two areas' sum.
  const share = bitsOfFloat(threshold / (1 + threshold));
  const [thresholdLow, thresholdHigh] = encode([threshold + 0], 'float64');
  const kept = 1 + Math.ceil(length / 32);
  const masks = kept + most;
  const parts = Math.max(
    cooperates ? chunk / 32 : 1,
    Math.ceil(((most + chunk) * ROUNDS_IN_A_CLOSE_CASE) / shader.target.maxLoopRounds),
  );
  const pass = (phase: Phase, threads: number, start = 0): Pass => ({
    threads,
    parameters: {
      phase,
      start,
      length,
      most,
      parts,
      kept,
      masks,
      share,
      thresholdLow,
      thresholdHigh,
      words: Math.ceil(Math.min(length - start, chunk) / 32),
    },
  });
  const passes = upTo(Math.ceil(length / chunk)).flatMap((i) => [
    { ...pass(Phase.Compare, chunk * parts, i * chunk), work: chunk * (chunk + most) * PAIR_WORK },
    { ...pass(Phase.Keep, 1, i * chunk), serialSteps: Math.min(chunk, most) },
  ]);
  return {
    launches: [
      shader.launch({
        files: [greedyFile, integersFile, longsFile, doublesFile],
        workgroupSize: loopingWorkgroupSize,
        passes: [...passes, pass(Phase.Write, most + 1)],
        scratch: { type: 'atomic<u32>', bytes: 4 * (masks + (chunk * chunk) / 32), zeroed: true },
      }),
    ],
  };
}
