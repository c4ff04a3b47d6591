/** Roots of unity in compiled code. They are kept in doubles, in which each can be had from the last by one product. */

import type { Assembler, Local } from '../../engine/backends/cpu/wasm/assembler.js';
import { DoubleMath } from '../../engine/backends/cpu/wasm/double-math.js';
import { fromDoubles, toDoubles } from '../../engine/backends/cpu/wasm/doubles.js';
import type { Operand } from '../../engine/backends/cpu/wasm/instructions.js';
import { f64x2 } from '../../engine/backends/cpu/wasm/instructions.js';
import { Butterflies, type Complex } from './butterflies.js';

/** Four roots, as two halves. */
type Roots = readonly Complex<Local>[];

/** Adding this and taking it off again leaves 36 bits of fraction, so that a part which should be 0 is. */
const SNAP = 2 ** 16;

/** `exp(-2πi × steps / whole)` for four steps that the host knows. These have all their digits, and so bear any number of products. */
export const knownRoots = (code: Assembler, steps: readonly number[], whole: number): Roots =>
  [0, 2].map((first) => {
    const angles = Float64Array.from(steps.slice(first, first + 2), (k) => (-2 * Math.PI * k) / whole);
    const part = (of: typeof Math.cos): Local => code.words4(...new Int32Array(angles.map(of).buffer));
    return [part(Math.cos), part(Math.sin)];
  });

/** The same for a vector of integers. These have 35 bits, which is enough for powers up to a few hundred. */
export function computedRoots(code: Assembler, steps: Local, whole: number): Roots {
  const math = new DoubleMath(code);
  return toDoubles(code, steps, 'int32').map((half) => {
    const angle = code.vector(f64x2.mul(half, code.doubles((-2 * Math.PI) / whole)));
    return [code.vector(math.sin(angle, 0.5)), code.vector(math.sin(angle))];
  });
}

/** Multiplies `roots` by `factors`, in place. */
export function rotate(code: Assembler, roots: Roots, factors: Roots): void {
  const formulas = new Butterflies<Operand>({ ...f64x2, constant: (value) => code.doubleConstant(value) });
  for (const [half, root] of roots.entries()) {
    const product = formulas.times(root, factors[half]).map((part) => code.vector(part));
    for (const part of [0, 1]) code.set(root[part], product[part]);
  }
}

/** `roots` as two vectors of floats. */
export function inFloats(code: Assembler, roots: Roots): Complex<Local> {
  const snap = code.doubleConstant(SNAP);
  const [re, im] = [0, 1].map((part) => {
    const halves = roots.map((root) => f64x2.sub(f64x2.add(root[part], snap), snap));
    return code.vector(fromDoubles(halves, 'float32'));
  });
  return [re, im];
}
