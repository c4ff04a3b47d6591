/** Picks the schedule of a scatter. Each gives the same bits on every run, and none needs a compare-and-swap. */

import directFile from '../../../shaders/scatter/direct.wgsl?raw';
import privateBinsFile from '../../../shaders/scatter/private-bins.wgsl?raw';
import updatesFile from '../../../shaders/scatter/updates.wgsl?raw';
import type { Shader } from '../../engine/backends/webgpu/codegen/shader.js';
import type { Schedule, ShaderFactory, Work } from '../../engine/backends/webgpu/launch.js';
import { clamp } from '../../engine/backends/webgpu/scheduling/sizes.js';
import { isFloat, isSigned } from '../../engine/basics/dtype.js';
import { sizeOf } from '../../engine/basics/shape.js';
import { FEWEST_BINNING_THREADS, LONGEST_SERIAL_SCATTER } from '../../engine/basics/tuning.js';
import type { BufferType } from '../../engine/plan/kernel.js';
import { declareFold } from '../folds.js';
import { cellTable, sharedBins } from './cells.js';
import type { ScatterSpec, WriteMode } from './index.js';

/** What a schedule works on. `width` updates come in one load. */
export interface Updates extends BufferType {
  readonly mode: WriteMode;
  readonly count: number;
  readonly width: number;
}

const integerAtomics: Partial<Record<WriteMode, string>> = {
  add: 'atomicAdd',
  min: 'atomicMin',
  max: 'atomicMax',
};

/** Straight to the output, by `apply`: the body of a function of a position `i` and an `update`. */
function direct(shader: Shader, { count, width }: Updates, apply: string, isSerial = false): Schedule {
  shader.constants({ SERIAL: isSerial });
  shader.declare(`fn apply(i: u32, update: Value) { ${apply} }`);
  const passes = [{ threads: isSerial ? 1 : Math.ceil(count / width), parameters: { count } }];
  return { files: [directFile], workgroupSize: isSerial ? 1 : shader.target.tuning.workgroupSize, passes };
}

/** Bins for each of a few threads, if those are few beside the updates. */
function privateBins(shader: Shader, { mode, dtype, size, count }: Updates): Schedule | undefined {
  const { tuning, maxLoopRounds, maxBytes } = shader.target;
  const threads = Math.max(
    clamp(Math.floor(count / (8 * size)), FEWEST_BINNING_THREADS, tuning.busyThreads),
    Math.ceil(count / maxLoopRounds),
  );
  // No two threads share a line of the processor's cache.
  const room = Math.ceil(size / 16) * 16;
  const isSum = mode === 'add' && isFloat(dtype);
  const bytes = threads * room * (isSum ? 8 : 4);
  if (threads * size > 2 * count || Math.max(size, threads) > maxLoopRounds / 2 || bytes > maxBytes)
    return undefined;
  shader.constants({ SUM: isSum, ZEROED: mode === 'add' });
  shader.declare(`alias Bin = ${isSum ? 'vec2f' : 'Value'};`);
  const sizes = { count, size, room, threads, run: Math.ceil(count / threads / 4) * 4 };
  return {
    files: [privateBinsFile],
    workgroupSize: FEWEST_BINNING_THREADS / 2,
    passes: [threads, size].map((each, joinsBins) => ({
      threads: each,
      parameters: { joinsBins, ...sizes },
    })),
    scratch: { type: 'Bin', bytes, zeroed: mode === 'add' },
  };
}

function scheduleFor(shader: Shader, updates: Updates): Schedule {
  const { mode, dtype, count } = updates;
  const isSerial = count <= LONGEST_SERIAL_SCATTER;
  shader.declareWrite();
  if (mode === 'set' || mode === 'setDistinct') {
    shader.declareValue(dtype);
    if (mode === 'set' && !isSerial) return cellTable(shader, updates);
    return direct(shader, updates, 'write(i, update);', mode === 'set');
  }
  declareFold(shader, mode, dtype);
  if (isSerial) return direct(shader, updates, 'write(i, join(bitcast<Value>(output[i]), update));', true);
  const binned = (shader.target.tuning.cooperates ? sharedBins : privateBins)(shader, updates);
  if (binned || isFloat(dtype)) return binned ?? cellTable(shader, updates);
  shader.outputElement = isSigned(dtype) ? 'atomic<i32>' : 'atomic<u32>';
  return direct(shader, updates, `${integerAtomics[mode]}(&output[i], update);`);
}

/** One dispatch for a few updates, distinct ones or integers, and two to four for the rest. */
export function launchScatter({ mode, load }: ScatterSpec, factory: ShaderFactory): Work {
  const shader = factory.shader();
  // On hardware, neighbouring threads should write neighbouring places.
  const width = shader.target.tuning.cooperates ? 1 : 4;
  shader.constants({ WIDTH: width, QUADS: width > 1 });
  shader.declareLoad('load', load, width > 1 ? 0 : undefined);
  const { files, ...rest } = scheduleFor(shader, {
    ...factory.output,
    mode,
    count: sizeOf(load.groups[0]),
    width,
  });
  return { launches: [shader.launch({ ...rest, files: [updatesFile, ...files] })] };
}
