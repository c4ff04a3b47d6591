import { rowMajor } from '../../engine/basics/layout.js';
import type { Combiner } from '../folds.js';
import { neutralValue } from '../folds.js';
import type { Calculus, Gradients, Pull } from '../primitive.js';

/** Segments are a scatter of each row to the segment that it lies in, and have that gradient. */
export function segmentsGradient(
  { params: combiner, inputs: [splits, values], y, g }: Pull<Combiner>,
  calculus: Calculus,
): Gradients {
  const { apply, filled, int, iota, positionsOf, readSelection, search, select, toBits, withIndexAxes } =
    calculus;
  const rows = values.shape.slice(0, 1);
  const started = search(toBits(splits), toBits(iota(rows)), true);
  const picks = [{ axis: 0, indices: apply('sub', started, int(1)) }];
  const owners = select(y.shape, withIndexAxes(rowMajor(y.shape), 0, 1, rows), picks, 1);
  if (combiner === 'add') return [undefined, readSelection(g, owners)];
  const inputs = [filled(neutralValue(combiner, y.dtype), y.shape, y.dtype), positionsOf(owners), values];
  return [undefined, calculus.scatterGradient({ params: combiner, inputs, y, g }, calculus)[2]];
}
