/** Moves elements of one, two or four bytes between memory and the lanes of a vector, where each takes a word. */

import type { Code, Operand } from './instructions.js';
import { i32, i32x4, v128 } from './instructions.js';

/** The instructions for elements of one width. Each address is `pointer + gap`. */
interface ElementAccess {
  /** One element, in every lane. */
  loadOne(pointer: Operand, gap: number): Operand;
  /** Four neighbours. */
  loadFour(pointer: Operand, gap: number): Operand;
  loadLane(lane: number, pointer: Operand, vector: Operand, gap: number): Operand;
  storeFour(pointer: Operand, vector: Operand): Code;
  storeLane(lane: number, pointer: Operand, vector: Operand): Code;
}

/** By the bytes of an element. */
export const elementAccess: Readonly<Record<number, ElementAccess>> = {
  1: {
    loadOne: (pointer, gap) => i32x4.splat(i32.load8U(pointer, gap)),
    loadFour: (pointer, gap) => v128.widenBytes(v128.load32Zero(pointer, gap)),
    loadLane: (lane, ...rest) => v128.load8Lane(4 * lane, ...rest),
    storeFour: (pointer, vector) => v128.store32Lane(0, pointer, v128.narrow(vector, 1)),
    storeLane: (lane, ...rest) => v128.store8Lane(4 * lane, ...rest),
  },
  2: {
    loadOne: (pointer, gap) => i32x4.splat(i32.load16U(pointer, gap)),
    loadFour: v128.load16x4U,
    loadLane: (lane, ...rest) => v128.load16Lane(2 * lane, ...rest),
    storeFour: (pointer, vector) => v128.store64Lane(0, pointer, v128.narrow(vector, 2)),
    storeLane: (lane, ...rest) => v128.store16Lane(2 * lane, ...rest),
  },
  4: {
    loadOne: v128.load32Splat,
    loadFour: v128.load,
    loadLane: v128.load32Lane,
    storeFour: (pointer, vector) => v128.store(pointer, 0, vector),
    storeLane: v128.store32Lane,
  },
};
