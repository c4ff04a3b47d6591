/** Sums of a few terms in single precision, which is several times as fast as doubles. */

import type { Assembler, Local } from './assembler.js';
import { f32x4 } from './instructions.js';

/**
 * The sum of the vectors of floats that `vectorOf` gives for `terms`. Its order is that of a loop with its lanes along the terms, which starts
 * with those that fill no vector. Each is asked for only when it is needed, which spares registers.
 */
export function addInFloats<Term>(
  code: Assembler,
  terms: readonly Term[],
  vectorOf: (term: Term) => Local,
): Local {
  const whole = terms.length - (terms.length % 4);
  const add = (a: Local | undefined, b: Local | undefined): Local | undefined =>
    a && b ? code.vector(f32x4.add(a, b)) : (a ?? b);
  const inLane = (lane: number): Local | undefined =>
    [
      ...terms.filter((_, i) => i >= whole && i === terms.length - 4 + lane),
      ...terms.filter((_, i) => i < whole && i % 4 === lane),
    ].reduce<Local | undefined>((sum, term) => add(sum, vectorOf(term)), undefined);
  return add(add(inLane(0), inLane(1)), add(inLane(2), inLane(3))) as Local;
}
