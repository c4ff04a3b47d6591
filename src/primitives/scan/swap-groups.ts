import { upTo } from '../../engine/basics/shape.js';
import { type Program, regroup } from '../../engine/plan/program.js';

/** A program of two groups of axes, with the second first. */
export function swapGroups<P extends Program>(program: P): P {
  const [first, second] = program.groups.map(({ length }) => length);
  const order = upTo(first + second).map((axis) => (axis + first) % (first + second));
  return regroup(program, order, [second, first]);
}
