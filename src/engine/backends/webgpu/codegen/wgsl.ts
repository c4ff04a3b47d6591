/** How dtypes, scalars and scalar ops are spelt in WGSL. */

import type { DType } from '../../../basics/dtype.js';
import { byKind, bytesOf } from '../../../basics/dtype.js';
import type { ScalarOpName } from '../../../graph/scalar-ops.js';
import { implementationOf } from '../../../graph/scalar-ops.js';

/** The WGSL type that holds a value of `dtype`. */
export const wgslType = (dtype: DType): string =>
  byKind(dtype, {
    float: dtype === 'float64' ? 'vec2u' : 'f32',
    signed: 'i32',
    unsigned: 'u32',
    bool: 'u32',
  });

/** The WGSL of a scalar op on named operands of `dtype`. Each op on a float64 is a function of `shaders/extended/doubles.wgsl`. */
export const applyOp = (op: ScalarOpName, dtype: DType, operands: readonly string[]): string =>
  (dtype === 'float64' ? `${op}OfDouble(${operands})` : implementationOf(op, dtype)[1]).replace(
    /\$(.)/g,
    (_, which) => (which === 'T' ? wgslType(dtype) : operands[which]),
  );

/** Where element `i` of a packed dtype is: the index of its word, the shift to its bits, and their mask. */
export function packingOf(dtype: DType, i = 'i'): Record<'index' | 'shift' | 'mask', string> {
  const bytes = bytesOf(dtype);
  return {
    index: `${i} >> ${3 - bytes}u`,
    shift: `((${i} & ${4 / bytes - 1}u) * ${8 * bytes}u)`,
    mask: `${256 ** bytes - 1}u`,
  };
}
