/** Questions about dtypes, as the array API standard asks them. */

import { oneOf } from '../../engine/basics/arguments.js';
import { checkDType, type DType, dtypes, promote } from '../../engine/basics/dtype.js';
import { wrongType } from '../../engine/basics/errors.js';
import { op } from '../../engine/tensor/op.js';
import type { TensorLike } from '../../engine/tensor/tensor.js';
import { constant } from '../../primitives/index.js';
import { meet, outgrowsFloat, toOperand } from '../operands.js';

/** The dtype in which these dtypes and operands meet, as in `concat` or `where`. */
export const resultType = op('resultType', (...items: (DType | TensorLike)[]): DType => {
  if (items.length === 0) throw wrongType('expected at least one dtype or tensor, got none.');
  return meet(items.map((x) => (typeof x === 'string' ? constant(0, checkDType(x)) : toOperand(x))))[0].dtype;
});

/** Whether NumPy counts the cast from one dtype to another as safe. */
export const canCast = op('canCast', (from: DType, to: DType): boolean => {
  [from, to].forEach(checkDType);
  try {
    return promote(from, to) === to && !(outgrowsFloat(from) && (to === 'float32' || to === 'complex64'));
  } catch {
    return false;
  }
});

/** A family of dtypes. */
export type DTypeFamily =
  | 'bool'
  | 'signed integer'
  | 'unsigned integer'
  | 'integral'
  | 'real floating'
  | 'complex floating'
  | 'numeric';

const KINDS: Record<DTypeFamily, string[]> = {
  bool: ['bool'],
  'signed integer': ['signed'],
  'unsigned integer': ['unsigned'],
  integral: ['signed', 'unsigned'],
  'real floating': ['float'],
  'complex floating': ['complex'],
  numeric: ['signed', 'unsigned', 'float', 'complex'],
};

/** Whether `dtype` belongs to a family, or to one of several. */
export const isDType = op('isDType', (dtype: DType, kind: DTypeFamily | readonly DTypeFamily[]): boolean =>
  [kind]
    .flat()
    .flatMap((family) => KINDS[oneOf('kind', family, Object.keys(KINDS) as DTypeFamily[])])
    .includes(dtypes[checkDType(dtype)].kind),
);
