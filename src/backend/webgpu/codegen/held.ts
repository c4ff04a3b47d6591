/**
 * A thread that computes many quads often needs the same broadcast values for each: the means of its columns, say.
 * Those loads move into `hold`, which the thread calls once.
 */
import type { Address, Instruction, Program } from '../../../plan/kernel.js';
import { Expression, type Spread } from './expression.js';
import { type Shader, wgslType } from './shader.js';

/** Whether an instruction loads from a place that no index moves. */
export const isPlainLoad = (step: Instruction): step is Instruction & { kind: 'load' } =>
  step.kind === 'load' && step.address.terms.length === 0;

/** Declares `hold` for the loads whose address `isFixed` for a thread, and `HOLDS`, which says if there are any. */
export function declareHold<P extends Program>(
  shader: Shader,
  program: Spread<P>,
  quadGroup: number,
  isFixed: (address: Address) => boolean,
): Spread<P> {
  const loads = program.instructions.filter((step) => isPlainLoad(step) && isFixed(step.address));
  shader.constants({ HOLDS: loads.length > 0 });
  if (loads.length === 0) return program;
  const holder = { ...program, instructions: loads, results: loads.map((_, i) => i) };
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
