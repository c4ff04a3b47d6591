import type { Context } from '../../engine/backends/cpu/evaluator.js';
import { loadAll } from '../../engine/backends/cpu/load-all.js';
import type { SuppressionSpec } from './index.js';

/** The intersection over union of boxes `a` and `b`, whose corners are in order. It is 0 if either has no area. */
export function overlapOf(corners: ArrayLike<number>, a: number, b: number): number {
  const side = (i: number, j: number, axis: number): number =>
    Math.min(corners[4 * i + axis + 2], corners[4 * j + axis + 2]) -
    Math.max(corners[4 * i + axis], corners[4 * j + axis]);
  const both = Math.max(side(a, b, 0), 0) * Math.max(side(a, b, 1), 0);
  return both && both / (side(a, a, 0) * side(a, a, 1) + side(b, b, 0) * side(b, b, 1) - both);
}

/** Compares each box with those kept so far. */
export function runSuppression({ threshold, most, ...spec }: SuppressionSpec, context: Context): void {
  const [[indices], [corners]] = [spec.indices, spec.corners].map((program) => loadAll(program, context));
  const kept: number[] = [];
  for (let box = 0; indices[box] >= 0 && kept.length < most; box++)
    if (!kept.some((other) => overlapOf(corners, box, other) >= threshold)) kept.push(box);
  const [output] = context.outputs;
  output.fill(0).set(kept.map((box) => indices[box]));
  output[most] = kept.length;
}
