import type { Context } from '../../engine/backends/cpu/evaluator.js';
import type { StepsSpec } from './index.js';

/** The plain loop, with sums in doubles. */
export function runSteps({ steps, size, matrix }: StepsSpec, { inputs, outputs }: Context): void {
  const [splits, columns, values] = matrix.map((input) => inputs[input]);
  const [x, residual, direction, status] = outputs;
  const product = new Float32Array(size);
  for (let step = 0; step < steps && status[0] > 0; step++) {
    const [weight, goal] = status;
    let [curvature, error] = [0, 0];
    for (let i = 0; i < size; i++) direction[i] += weight * residual[i];
    for (let i = 0; i < size; i++) {
      let sum = 0;
      for (let at = splits[i]; at < splits[i + 1]; at++) sum += values[at] * direction[columns[at]];
      product[i] = sum;
      curvature += sum * direction[i];
    }
    const distance = 1 / curvature;
    for (let i = 0; i < size; i++) {
      x[i] += distance * direction[i];
      residual[i] -= distance * product[i];
      error += residual[i] * residual[i];
    }
    status[0] = error <= goal ? 0 : Number.isFinite(Math.fround(error)) ? 1 / error : Number.NaN;
    status[2]++;
  }
}
