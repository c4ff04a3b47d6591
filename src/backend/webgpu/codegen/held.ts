/**
 * A thread that computes many quads often needs the same broadcast values for each: the means of its columns, say.
 * Those loads move into `hold`, which the thread calls once.
 */
import type { Address, Instruction, Program } from '../../../plan/kernel.js';
import { Expression, type Lanes } from './expression.js';
import { type Shader, wgslType } from './shader.js';

/** A program whose held loads have become parameters. */
export type WithHeld<P extends Program> = P & { readonly held?: readonly Lanes[] };

/** Whether an instruction loads from a place that no index moves. */
export const isPlainLoad = (step: Instruction): step is Instruction & { kind: 'load' } =>
  step.kind === 'load' && step.address.terms.length === 0;

/** Declares `hold` for the loads whose address `isFixed` for a thread, and `HOLDS`, which says if there are any. */
export function declareHold<P extends Program>(
  shader: Shader,
  program: P,
  quadGroup: number,
  isFixed: (address: Address) => boolean,
): WithHeld<P> {
  const loads = program.instructions.filter((step) => isPlainLoad(step) && isFixed(step.address));
  shader.constants({ HOLDS: loads.length > 0 });
  if (loads.length === 0) return program;
  const holder = { groups: program.groups, instructions: loads, results: loads.map((_, i) => i) };
  const expression = new Expression(shader, holder, quadGroup);
  const { results } = expression;
  for (const [i, { dtype }] of loads.entries())
    shader.declare(`var<private> held${i}: vec4<${wgslType(dtype)}>;`);
  expression.declare(
    'hold',
    [],
    '',
    results.map((lanes, i) => `held${i} = vec4(${lanes.join(', ')});`),
  );
  return {
    ...program,
    instructions: program.instructions.map((step) =>
      loads.includes(step) ? { kind: 'parameter', dtype: step.dtype, index: loads.indexOf(step) } : step,
    ),
    // Lanes that were one value keep one name, so that they still share their work.
    held: results.map((lanes, i) => lanes.map((lane) => `held${i}[${lanes.indexOf(lane)}]`)),
  };
}
