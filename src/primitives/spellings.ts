/** The commonest scalar ops as functions of nodes, for long formulas. A plain number takes the dtype of the nodes beside it. */
import type { Node } from '../engine/graph/node.js';
import type { ScalarOpName } from '../engine/graph/scalar-ops.js';
import type { Term } from './formulas.js';
import { apply } from './formulas.js';

const spelling =
  (op: ScalarOpName) =>
  (...terms: Term[]): Node =>
    apply(op, ...terms);

/** The bitwise ops serve bools too. A shift by 32 or more moves every bit out. */
export const spellings = {
  add: spelling('add'),
  sub: spelling('sub'),
  mul: spelling('mul'),
  div: spelling('div'),
  neg: spelling('neg'),
  abs: spelling('abs'),
  maximum: spelling('maximum'),
  minimum: spelling('minimum'),
  where: spelling('where'),
  equal: spelling('equal'),
  less: spelling('less'),
  isNan: spelling('isNaN'),
  isInf: spelling('isInf'),
  and: spelling('bitwiseAnd'),
  or: spelling('bitwiseOr'),
  xor: spelling('bitwiseXor'),
  left: spelling('leftShift'),
  right: spelling('rightShift'),
};
