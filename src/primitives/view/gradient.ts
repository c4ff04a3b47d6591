import type { Layout } from '../../engine/basics/layout.js';
import { flipAxis, pickAxes, rowMajor } from '../../engine/basics/layout.js';
import { upTo } from '../../engine/basics/shape.js';
import type { Calculus, Gradients, Pull } from '../primitive.js';

/** A broadcast is summed, and a rearrangement undone by a view. Only a part of the source needs a write. */
export function viewGradient(
  { params: { shape, strides, offset }, inputs: [source], g }: Pull<Layout>,
  { positionsOf, reduce, reshape, view }: Calculus,
): Gradients {
  const axes = upTo(shape.length).filter((axis) => shape[axis] > 1);
  const repeated = axes.filter((axis) => !strides[axis]);
  const updates = repeated.length ? reduce('sum', g, repeated) : g;
  const step = (axis: number): number => Math.abs(strides[axis]);
  const fastestFirst = axes.filter(step).sort((a, b) => step(a) - step(b));
  let reached = 0;
  let distinct = true;
  let forwards = rowMajor(updates.shape);
  for (const axis of fastestFirst) {
    distinct &&= step(axis) > reached;
    reached += step(axis) * (shape[axis] - 1);
    if (strides[axis] < 0) forwards = flipAxis(forwards, axis);
  }
  if (distinct && updates.size === source.size)
    return [reshape(view(updates, pickAxes(forwards, fastestFirst.reverse())), source.shape)];
  const layout = { shape: updates.shape, strides, offset };
  return [{ positions: positionsOf({ layout, lookups: [] }), updates, distinct }];
}
