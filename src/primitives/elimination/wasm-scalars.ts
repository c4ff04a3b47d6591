/** Scalar arithmetic for a compiled elimination, on vectors that have one value in every lane. */

import type { Assembler } from '../../engine/backends/cpu/wasm/assembler.js';
import type { Operand } from '../../engine/backends/cpu/wasm/instructions.js';
import { f32x4, f64x2, i64, i64x2, v128 } from '../../engine/backends/cpu/wasm/instructions.js';
import { floatVectors } from '../wasm-floats.js';

/** The instructions for doubles, or for float32. */
export const scalarsOf = (code: Assembler, isDouble: boolean) => ({
  ...floatVectors(code, isDouble),
  /** For each word of a vector, the byte at which its lane starts. */
  offsets: isDouble ? code.words4(0, 0, 8, 8) : code.words4(0, 4, 8, 12),
  of: (value: number) => (isDouble ? code.doubles(value) : code.constant(value)),
  load: (address: Operand): Operand =>
    isDouble ? i64x2.splat(i64.load(address)) : v128.load32Splat(address),
  toDoubles: (value: Operand): Operand => (isDouble ? value : f64x2.promoteLow(value)),
  fromDoubles: (value: Operand): Operand => (isDouble ? value : f32x4.demote(value)),
});

/** The instructions for floats of one width. */
export type Scalars = ReturnType<typeof scalarsOf>;
