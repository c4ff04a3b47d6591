/** The schedules of a scatter that join updates by integer atomics, in cells. `shaders/scatter/cells.wgsl` says how. */

import cellsFile from '../../../shaders/scatter/cells.wgsl?raw';
import sharedBinsFile from '../../../shaders/scatter/shared-bins.wgsl?raw';
import tableFile from '../../../shaders/scatter/table.wgsl?raw';
import type { Shader } from '../../engine/backends/webgpu/codegen/shader.js';
import type { Schedule } from '../../engine/backends/webgpu/launch.js';
import { ceilPowerOfTwo } from '../../engine/backends/webgpu/scheduling/sizes.js';
import { isFloat, isSigned } from '../../engine/basics/dtype.js';
import { upTo } from '../../engine/basics/shape.js';
import { BINNED_UPDATES_PER_THREAD, WORKGROUP_BIN_WORDS } from '../../engine/basics/tuning.js';
import type { Updates } from './webgpu.js';

/** The phases of a table, with the numbers that the shader gives them. */
enum Phase {
  Insert,
  Measure,
  Accumulate,
  Apply,
}

/** Digits that hold any sum of up to 2^31 floats exactly. */
const ALL_DIGITS = 10;
/** Up to this many updates, what two digits cut off adds up to less than an ulp of the largest. */
const MOST_FOR_TWO_DIGITS = 2 ** 19;

const isFloatSum = ({ mode, dtype }: Updates): boolean => mode === 'add' && isFloat(dtype);

function declareCells(shader: Shader, { mode, dtype }: Updates, digits: number): void {
  // It turns an integer into an unsigned key that is higher for the one that wins.
  const flip = (isSigned(dtype) ? 0x80000000 : 0) ^ (mode === 'min' ? -1 : 0);
  shader.constants({
    SUM: mode === 'add',
    FLOAT: isFloat(dtype),
    WORDS: digits + 1,
    DIGITS: digits,
    WINDOWED: digits > 0 && digits < ALL_DIGITS,
    FLIP: flip >>> 0,
  });
}

/** Cells for each workgroup, if they fit its memory and are few beside the updates. */
export function sharedBins(shader: Shader, updates: Updates): Schedule | undefined {
  const { size, count } = updates;
  const { workgroupSize } = shader.target.tuning;
  const digits = isFloatSum(updates) ? ALL_DIGITS : 0;
  const words = size * (digits + 1);
  if (words > WORKGROUP_BIN_WORDS || 2 * size > count) return undefined;
  declareCells(shader, updates, digits);
  // Less memory lets more workgroups run at once.
  shader.constants({
    BIN_WORDS: words > WORKGROUP_BIN_WORDS / 4 ? WORKGROUP_BIN_WORDS : WORKGROUP_BIN_WORDS / 4,
  });
  const run = BINNED_UPDATES_PER_THREAD * workgroupSize;
  const passes = [Math.ceil(count / run) * workgroupSize, size].map((threads, joinsBins) => ({
    threads,
    parameters: { joinsBins, count, size, run },
  }));
  return {
    files: [cellsFile, sharedBinsFile],
    workgroupSize,
    passes,
    scratch: { type: 'atomic<u32>', bytes: 4 * words, zeroed: true },
  };
}

/** One table of cells for all threads: for each position, a slice of them at a time, or hashed if that is much smaller. */
export function cellTable(shader: Shader, updates: Updates): Schedule {
  const { mode, size, count, width } = updates;
  const { tuning, maxBytes } = shader.target;
  const sets = mode === 'set';
  const digits = isFloatSum(updates) ? (count > MOST_FOR_TWO_DIGITS ? 3 : 2) : 0;
  // At most half full.
  const slots = ceilPowerOfTwo(2 * count);
  const hashedBytes = 4 * slots * (digits + 2);
  const fits = sets ? size : Math.floor(maxBytes / (4 * (digits + 1)));
  const hashed = hashedBytes <= maxBytes && (2 * slots < size || 4 * size > maxBytes);
  const slice = hashed ? size : Math.min(size, fits);
  declareCells(shader, updates, digits);
  shader.constants({ SETS: sets, HASHED: hashed });
  // The bits of the digits that are left below a significand, after the sign and the room for the sum to grow.
  const spareBits = 32 * digits - 25 - Math.ceil(Math.log2(count));
  const phases = [
    ...(hashed ? [Phase.Insert] : []),
    ...(digits ? [Phase.Measure] : []),
    Phase.Accumulate,
    Phase.Apply,
  ];
  const passes = upTo(Math.ceil(size / slice)).flatMap((part) => {
    const [first, end] = [part * slice, Math.min((part + 1) * slice, size)];
    return phases.map((phase) => ({
      threads: phase !== Phase.Apply || sets ? Math.ceil(count / width) : hashed ? slots : end - first,
      parameters: { phase, count, size, first, end, slots: hashed ? slots : 0, spareBits },
    }));
  });
  const scratch = {
    type: 'atomic<u32>',
    bytes: hashed ? hashedBytes : 4 * slice * (digits + 1),
    zeroed: true,
  };
  return { files: [cellsFile, tableFile], workgroupSize: tuning.workgroupSize, passes, scratch };
}
