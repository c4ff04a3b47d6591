/**
 * A thread that computes many quads often needs the same broadcast values for each: the means of its columns, say.
 * Those loads move into `hold`, which the thread calls once.
 */

import type { Address, Program } from '../../../plan/program.js';
import { isPlainLoad } from '../../../plan/program.js';
import { Expression, type ThreadProgram } from './expression.js';
import type { Shader } from './shader.js';
import { wgslType } from './wgsl.js';

/**
 * Declares `hold` for the loads whose address `isFixed` for a thread, and `HOLDS`, which says if there are any. `holding` has
 * whatever differs in the way that `hold` is called.
 */
export function declareHold<P extends Program>(
  shader: Shader,
  program: ThreadProgram<P>,
  quadGroup: number | undefined,
  isFixed: (address: Address) => boolean,
  holding?: Partial<ThreadProgram<Program>>,
): ThreadProgram<P> {
  const loads = program.instructions.filter((step) => isPlainLoad(step) && isFixed(step.address));
  shader.constants({ HOLDS: loads.length > 0 });
  if (loads.length === 0) return program;
  const holder = { ...program, ...holding, instructions: loads, results: loads.map((_, i) => i) };
  const expression = new Expression(shader, holder, quadGroup);
  // Lanes that are one value keep one name, so that they still share their work.
  const names = new Map<string, string>();
  const parameters = expression.results.map((lanes, i) =>
    lanes.map((lane) => {
      if (!names.has(lane)) {
        shader.declare(`var<private> held${names.size}: ${wgslType(loads[i].dtype)};`);
        names.set(lane, `held${names.size}`);
      }
      return names.get(lane) as string;
    }),
  );
  expression.declare(
    'hold',
    [],
    '',
    [...names].map(([lane, name]) => `${name} = ${lane};`),
  );
  return {
    ...program,
    instructions: program.instructions.map((step) =>
      loads.includes(step) ? { kind: 'parameter', dtype: step.dtype, index: loads.indexOf(step) } : step,
    ),
    parameters,
  };
}
