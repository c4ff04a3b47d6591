import type { Shape } from '../../engine/basics/shape.js';
import { Tensor } from '../../engine/tensor/tensor.js';
import { eliminate } from '../../primitives/elimination/index.js';
import type { Task } from '../../primitives/elimination/spec.js';
import { faultAmong } from './matrices.js';

const FAULTS: Readonly<Partial<Record<Task, string>>> = {
  cholesky: 'is not positive definite.',
  det: 'is singular, so the gradient of its determinant cannot be computed.',
  solve: 'is singular. For a least-squares solution, use linalg.lstsq or linalg.pinv.',
};

/** The outputs of `task` for real, flattened `operands`. An error names a matrix by its place among the leading axes `batch`. */
export function eliminated(task: Task, batch: Shape, ...operands: Tensor[]): Tensor[] {
  const fault = faultAmong(batch, FAULTS[task] ?? 'is singular: it has a zero on its diagonal.');
  return eliminate(task, fault, ...operands.map(({ node }) => node)).map((node) => new Tensor(node));
}
