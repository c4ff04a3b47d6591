/** How a routine on a batch of matrices reports the first that it cannot factor. */
import type { IndexCheck } from '../engine/plan/program.js';

/** The error for the bad matrix at a position of the batch. */
export type Fault = (position: number) => Error;

/** The check of a routine's kernel. It fails with the number of matrices from the first bad one on, as the highest number is reported. */
export interface MatrixCheck extends IndexCheck {
  readonly fault: Fault;
}

/** The check for `count` matrices. */
export const matrixCheck = (fault: Fault, count: number): MatrixCheck => ({
  fault,
  bound: 1,
  fromEnd: false,
  errorFor: (left: number) => fault(count - left),
});
