/**
 * All the states of a scan are known, so the derivatives of every step are elementwise. What is left is a linear recurrence
 * that runs the other way, for how much each state matters through those after it.
 */
import type { Node } from '../../engine/graph/node.js';
import { joinOps } from '../folds.js';
import type { Term } from '../formulas.js';
import type { Partials } from '../map/partials.js';
import type { Calculus, Gradients, Pull } from '../primitive.js';
import type { ScanParams } from './index.js';

/** The whole gradient of each state, from its own, `g`, and each step's derivative by the state before it. */
export function throughLaterSteps(
  g: Node,
  slope: Term,
  { axis, reverse }: Omit<ScanParams, 'rule'>,
  { cast, delayed, filled, recurrence, scan }: Calculus,
): Node {
  if (slope === 1) return scan({ scanner: 'sum', exclusive: false }, filled(0, []), [g], axis, !reverse);
  return recurrence(delayed(cast(filled(slope, g.shape), 'float32'), 0, axis, !reverse), g, axis, !reverse);
}

/** The gradients of a scan's initial state and operands. */
export function scanGradient(
  { params, inputs: [initial, x], y, g }: Pull<ScanParams>,
  calculus: Calculus,
): Gradients {
  const {
    rule: { scanner, exclusive },
    axis,
    reverse,
  } = params;
  const { addTo, chain, delayed, firstStep, partialsOf } = calculus;
  const before = exclusive ? y : delayed(y, initial, axis, reverse);
  const slopes =
    scanner === 'affine' ? [x, before, 1] : (partialsOf(joinOps[scanner], y) as Partials)([before, x], y);
  const total = throughLaterSteps(exclusive ? delayed(g, 0, axis, !reverse) : g, slopes[0], params, calculus);
  const [ofState, ...ofOperands] = slopes.map((slope) => chain(total, slope));
  return [firstStep(addTo(exclusive ? g : undefined, ofState), axis, reverse), ...ofOperands];
}
