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
  { cast, conj, delayed, filled, recurrence, scan }: Calculus,
): Node {
  if (slope === 1)
    return scan({ scanner: 'sum', exclusive: false }, filled(0, [], g.dtype), [g], axis, !reverse);
  return recurrence(
    delayed(conj(cast(filled(slope, g.shape, g.dtype), g.dtype)), 0, axis, !reverse),
    g,
    axis,
    !reverse,
  );
}

/** The gradient of the terms of a logarithmic sum. It works from them, as a sum near -1e9 has lost what each one adds. */
function ofLogTerms(x: Node, g: Node, way: ScanParams, calculus: Calculus): Node {
  const { apply, chain, delayed, filled, recurrence, scan } = calculus;
  const { axis, reverse } = way;
  const largest = apply(
    'stop',
    scan({ scanner: 'max', exclusive: false }, filled(-Infinity, [], x.dtype), [x], axis, reverse),
  );
  const relative = (a: Node): Node =>
    apply(
      'exp',
      apply(
        'where',
        apply('logicalAnd', apply('isInf', a), apply('equal', a, largest)),
        0,
        apply('sub', a, largest),
      ),
    );
  const [terms, decays] = [x, delayed(largest, -Infinity, axis, reverse)].map(relative);
  const shares = chain(g, apply('div', 1, recurrence(decays, terms, axis, reverse)));
  return chain(throughLaterSteps(shares, decays, way, calculus), terms);
}

/** The whole gradient of each state of an average. `1 - a` is rounded, so a second pass carries what that leaves out. */
function throughLaterAverages(
  g: Node,
  weight: Node,
  way: ScanParams,
  calculus: Calculus,
): [total: Node, slope: Node] {
  const { apply, chain, delayed } = calculus;
  const slope = apply('rounded', apply('sub', 1, weight));
  const missing = apply('sub', apply('rounded', apply('sub', 1, slope)), weight);
  const lost = delayed(chain(throughLaterSteps(g, slope, way, calculus), missing), 0, way.axis, !way.reverse);
  return [throughLaterSteps(apply('add', g, lost), slope, way, calculus), slope];
}

/** The gradients of a scan's initial state and operands. */
export function scanGradient(
  { params, inputs: [initial, a, b], y, g }: Pull<ScanParams>,
  calculus: Calculus,
): Gradients {
  const {
    rule: { scanner, exclusive },
    axis,
    reverse,
  } = params;
  const { addTo, apply, delayed, firstStep, partialsOf, pulledBack } = calculus;
  const own = exclusive ? delayed(g, 0, axis, !reverse) : g;
  // Its initial state is always a constant.
  if (scanner === 'logSumExp') return [undefined, ofLogTerms(a, own, params, calculus)];
  const before = exclusive ? y : delayed(y, initial, axis, reverse);
  let total: Node;
  let slopes: Term[];
  if (scanner === 'average') {
    const [whole, slope] = throughLaterAverages(own, a, params, calculus);
    [total, slopes] = [whole, [slope, apply('sub', b, before), a]];
  } else {
    slopes =
      scanner === 'affine' ? [a, before, 1] : (partialsOf(joinOps[scanner], y) as Partials)([before, a], y);
    total = throughLaterSteps(own, slopes[0], params, calculus);
  }
  const [ofState, ...ofOperands] = slopes.map((slope) => pulledBack(total, slope));
  return [firstStep(addTo(exclusive ? g : undefined, ofState), axis, reverse), ...ofOperands];
}
