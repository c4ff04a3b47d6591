/** Lets one text of a compiled kernel serve float32 and float64. */

import type { Assembler } from '../engine/backends/cpu/wasm/assembler.js';
import type { Operand } from '../engine/backends/cpu/wasm/instructions.js';
import { f32x4, f64x2, v128 } from '../engine/backends/cpu/wasm/instructions.js';

/** The instructions for vectors of doubles, or of float32. `storeOne` stores the first lane. */
export const floatVectors = (code: Assembler, isDouble: boolean) => ({
  ...(isDouble ? f64x2 : f32x4),
  bytes: isDouble ? 8 : 4,
  storeOne: (address: Operand, x: Operand) => (isDouble ? v128.store64Lane : v128.store32Lane)(0, address, x),
  multiplyAdd: (a: Operand, b: Operand, c: Operand): Operand =>
    isDouble ? f64x2.add(f64x2.mul(a, b), c) : code.multiplyAdd(a, b, c),
});
