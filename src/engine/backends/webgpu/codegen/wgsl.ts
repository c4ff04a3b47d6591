/** How dtypes, scalars and scalar ops are spelt in WGSL. */
import type { DType } from '../../../basics/dtype.js';
import { byKind } from '../../../basics/dtype.js';
import type { ScalarOpName } from '../../../graph/scalar-ops.js';
import { implementationOf } from '../../../graph/scalar-ops.js';

/** The WGSL type that holds a value of `dtype`. */
export const wgslType = (dtype: DType): string =>
  byKind(dtype, { float: 'f32', signed: 'i32', unsigned: 'u32', bool: 'u32' });

/** The WGSL of a scalar op on named operands of `dtype`. */
export const applyOp = (op: ScalarOpName, dtype: DType, operands: readonly string[]): string =>
  implementationOf(op, dtype)[1].replace(/\$(.)/g, (_, which) =>
    which === 'T' ? wgslType(dtype) : operands[which],
  );
