/** The part of a padded expression that touches no border, and so needs none of the tests that `pad` makes. */

import type { Address, Instruction, Store } from '../../engine/plan/program.js';

/** A range of each axis, and a simpler program that is right within them. */
export interface Interior {
  readonly ranges: readonly (readonly [start: number, end: number])[];
  readonly store: Store;
}

/** The interior of `store`, which has one group of axes. With no tests of a border, that is all of it. */
export function interiorOf(store: Store): Interior {
  const ranges = store.groups[0].map((length): [number, number] => [0, length]);
  const given = store.instructions;
  /** For each coordinate that is kept inside, its address and its bound. */
  const inside = new Map<number, readonly [Address, number]>();
  const holds = new Set<number>();
  const operandsOf = (step: Instruction, op: string): readonly number[] =>
    step.kind === 'apply' && step.op === op ? step.operands : [];
  const literalAt = (position: number): number | undefined => {
    const step = given[position];
    return step?.kind === 'literal' ? step.value : undefined;
  };

  function narrow(coordinate: number, bound: number): boolean {
    const source = given[operandsOf(given[coordinate], 'uint32')[0]];
    if (source?.kind !== 'position' || source.address.terms.length) return false;
    const { strides, offset } = source.address;
    const axis = strides.findIndex(Boolean);
    if (strides.filter(Boolean).length !== 1) return false;
    const ends = [-offset / strides[axis], (bound - 1 - offset) / strides[axis]];
    ranges[axis][0] = Math.max(ranges[axis][0], Math.ceil(Math.min(...ends)));
    ranges[axis][1] = Math.min(ranges[axis][1], Math.floor(Math.max(...ends)) + 1);
    inside.set(coordinate, [source.address, bound]);
    return true;
  }

  /** A clamped coordinate moves the address as an axis does. */
  const unclamped = (address: Address): Address =>
    address.terms.reduce((moved, term) => {
      const [coordinate, limit] = operandsOf(given[term.value], 'minimum');
      const [along, bound] = inside.get(coordinate) ?? [];
      if (!along || bound !== (literalAt(limit) as number) + 1) return moved;
      return {
        shape: moved.shape,
        strides: moved.strides.map((stride, axis) => stride + term.stride * along.strides[axis]),
        offset: moved.offset + term.stride * along.offset,
        terms: moved.terms.filter((other) => other !== term),
      };
    }, address);

  const instructions = given.map((step, position): Instruction => {
    if ('address' in step) return { ...step, address: unclamped(step.address) };
    const [coordinate, limit] = operandsOf(step, 'less');
    const bound = literalAt(limit);
    const both = operandsOf(step, 'logicalAnd');
    if (bound ? narrow(coordinate, bound) : both.length && both.every((test) => holds.has(test)))
      holds.add(position);
    const [condition, chosen] = operandsOf(step, 'where');
    return holds.has(condition)
      ? { kind: 'apply', dtype: step.dtype, op: 'identity', operands: [chosen] }
      : step;
  });
  return { ranges, store: holds.size ? { ...store, instructions } : store };
}
