/** How many quads a thread takes in one stretch of code. That hides latency on hardware, and loop overhead in software. */

import { sizeOf } from '../../../basics/shape.js';
import { FEWEST_UNROLLED_ELEMENTS, SHORTEST_UNROLLED_ROW, UNROLLED_COST } from '../../../basics/tuning.js';
import { scalarOps } from '../../../graph/scalar-ops.js';
import type { Program } from '../../../plan/program.js';
import { isLarge } from '../../../plan/program.js';
import type { Shader } from '../codegen/shader.js';
import { ceilPowerOfTwo } from './sizes.js';

/** The quads of `programs` that are worth writing out. */
export function unrolledQuads({ target }: Shader, ...programs: Program[]): number {
  const cost = programs
    .flatMap(({ instructions }) => instructions)
    .reduce((sum, step) => sum + (step.kind === 'apply' ? (scalarOps[step.op].cost ?? 1) : 1), 0);
  return Math.min(ceilPowerOfTwo(UNROLLED_COST / cost), target.tuning.quadsPerThread);
}

/** How many neighbouring quads a thread should take, to share what is the same along a row: a gathered row's index, say. */
export function sharedQuads(shader: Shader, program: Program): number {
  const shares = program.instructions.some(
    (step) => step.kind === 'load' && step.address.strides.at(-1) === 0 && step.address.strides.some(Boolean),
  );
  if (!shares || !isLarge(program)) return 1;
  const rowLength = program.groups.flat().at(-1) as number;
  let quads = Math.min(shader.target.tuning.neighbouringQuads, 2 * unrolledQuads(shader, program));
  while (quads > 1 && rowLength % (4 * quads)) quads /= 2;
  return quads;
}

/** Declares `UNROLLED` and `UNROLL` for a loop over the steps of `load`, whose groups are rows and steps. */
export function declareUnrolling(shader: Shader, load: Program, ...others: Program[]): number {
  const [rows, steps] = load.groups.map(sizeOf);
  const count =
    rows * steps >= FEWEST_UNROLLED_ELEMENTS && steps >= SHORTEST_UNROLLED_ROW
      ? unrolledQuads(shader, load, ...others)
      : 1;
  shader.constants({ UNROLLED: count > 1, UNROLL: count });
  return count;
}
