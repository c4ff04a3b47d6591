/** How a program's loads move through memory, which decides what neighbouring threads should take. */

import type { Layout } from '../../../basics/layout.js';
import { isContiguous, quotientTerms, rowMajor } from '../../../basics/layout.js';
import type { Address, Program } from '../../../plan/program.js';
import { groupLayout } from '../../../plan/program.js';
import type { Shader } from '../codegen/shader.js';

/** Whether an address goes through one group of axes in the order of memory. */
export function streams(program: Program, address: Address, group: number): boolean {
  const layout = groupLayout(program, address, group);
  return address.terms.length === 0 && isContiguous(layout);
}

/** Whether `address` is a multiple of four wherever `lead` is, as both stream through `group`. */
export const keepsStepWith = (program: Program, address: Address, lead: Address, group: number): boolean =>
  streams(program, address, group) &&
  (address.offset - lead.offset) % 4 === 0 &&
  address.strides.every((stride, axis) => (stride - lead.strides[axis]) % 4 === 0);

/** Whether each quad along `group` is one aligned vector at `address`, in a large program. */
export function isAligned(program: Program, address: Layout | Address, group: number): boolean {
  const terms = program.groups.flatMap((_, other) =>
    quotientTerms(groupLayout(program, address, other)).map((term) => ({ ...term, isOwn: other === group })),
  );
  const lookups = 'terms' in address ? address.terms : [];
  return (
    [address.offset, ...lookups.map(({ stride }) => stride)].every((count) => count % 4 === 0) &&
    terms.every(({ divisor, factor, isOwn }) =>
      isOwn && divisor === 1 ? factor === 1 : factor % 4 === 0 && !(isOwn && divisor % 4),
    )
  );
}

/**
 * Declares a function of the program's positions whose low bits say how far `address` is into its line of memory, in its own
 * direction. Threads that start that much earlier touch whole lines. Without an address it gives 0.
 */
export function declareSkew(shader: Shader, name: string, program: Program, address?: Layout): void {
  const { shape, strides, offset } = address ?? {
    ...rowMajor(program.groups.flat()),
    strides: program.groups.flat().fill(0),
  };
  const falls = (strides.at(-1) ?? 0) < 0;
  const mirrored = falls
    ? { shape, strides: strides.map((stride) => -stride), offset: -1 - offset }
    : { shape, strides, offset };
  const instructions = [{ kind: 'position', dtype: 'int32', address: { ...mirrored, terms: [] } } as const];
  shader.declareLoad(name, { groups: program.groups, instructions, results: [0] });
}
