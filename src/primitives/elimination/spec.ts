/** What the kernels of an elimination are told. */
import type { Layout } from '../../engine/basics/layout.js';

/**
 * What is wanted, and so the outputs. `lu` gives P, L and U, and `det` the determinant, its sign and the logarithm of its size. `cholesky`
 * gives the lower factor. The others solve: with any square matrix, or with one of its triangles.
 */
export type Task = 'lu' | 'det' | 'cholesky' | 'solve' | 'lower' | 'upper';

/** One of a kernel's inputs as `[count, rows, columns]`. */
export interface Matrices extends Layout {
  readonly input: number;
}

/** Eliminates each of `a`. A task that solves has the right-hand sides `b`, or else the identity. */
export interface EliminationSpec {
  readonly task: Task;
  readonly isDouble: boolean;
  readonly a: Matrices;
  readonly b?: Matrices;
}

/** The stages of a task. */
export const stagesOf = (task: Task) => ({
  factors: task !== 'lower' && task !== 'upper',
  pivots: task === 'lu' || task === 'det' || task === 'solve',
  symmetric: task === 'cholesky',
  solves: task === 'solve' || task === 'lower' || task === 'upper',
  /** Whether it ends by solving from the last row up. */
  backward: task === 'solve' || task === 'upper',
  /** Whether a bad pivot is a fault. See `MatrixCheck`. */
  checks: task !== 'lu' && task !== 'det',
});

/** The sizes of an elimination. `sides` counts right-hand sides, `steps` pivots, and `results` the columns of the widest output. */
export function sizesOf({ task, a, b = a }: EliminationSpec) {
  const [count, rows, columns] = a.shape;
  const sides = stagesOf(task).solves ? b.shape[2] : 0;
  const results = sides || (task === 'det' ? 0 : Math.max(rows, columns));
  return { count, rows, columns, sides, steps: Math.min(rows, columns), results };
}
