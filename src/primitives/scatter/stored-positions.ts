/** Positions that are read straight from memory whenever they are in range, as most indices are. */

import { operandsOf } from '../../engine/backends/cpu/wasm/scope.js';
import type { Instruction, Program } from '../../engine/plan/program.js';
import { isPlainLoad } from '../../engine/plan/program.js';

/** The load that the instruction at `index` equals wherever that load gives 0 to `size - 1`, if there is one. */
function loadBehind(steps: readonly Instruction[], index: number, size: number): number | undefined {
  const step = steps[index];
  const behind = (operand: number): number | undefined => loadBehind(steps, operand, size);
  const comparedWithZero = (given: Instruction, op: string): number | undefined => {
    if (given.kind !== 'apply' || given.op !== op) return undefined;
    const other = steps[given.operands[1]];
    return other.kind === 'literal' && other.value === 0 ? behind(given.operands[0]) : undefined;
  };
  if (isPlainLoad(step)) return step.dtype === 'int32' && step.address.strides[0] === 1 ? index : undefined;
  if (step.kind === 'check') return step.bound >= size ? behind(step.operands[0]) : undefined;
  if (step.kind !== 'apply' || step.op !== 'where') return comparedWithZero(step, 'maximum');
  const [isNegative, , otherwise] = step.operands;
  const load = behind(otherwise);
  return load === comparedWithZero(steps[isNegative], 'less') ? load : undefined;
}

/**
 * A simpler program for the positions and updates of a scatter into `size` places, whose positions are a load. It is right wherever
 * they are in range. `program` has one axis.
 */
export function withStoredPositions(program: Program, size: number): Program | undefined {
  const { instructions: steps } = program;
  const load = loadBehind(steps, program.results[0], size);
  if (load === undefined) return undefined;
  const results = [load, program.results[1]];
  const needed = new Set(results);
  for (const index of needed) for (const operand of operandsOf(steps[index])) needed.add(operand);
  const instructions = steps.map(
    (step, index): Instruction =>
      needed.has(index) ? step : { kind: 'literal', dtype: step.dtype, value: 0 },
  );
  return { ...program, instructions, results };
}
