/** The WebAssembly instructions in use, as functions from operands to code. The names are the specification's. */
import { upTo } from '../../../basics/shape.js';

/** Bytes of code, nested so that joining them copies nothing. */
export type Code = number | readonly Code[];

/** An integer in LEB128: unsigned if it is not negative and `signed` is not set. */
export function leb(value: number, signed = false): number[] {
  const rest = value >> 7;
  const isLast = signed ? rest === -((value >> 6) & 1) : rest === 0;
  return isLast ? [value & 127] : [(value & 127) | 128, ...leb(rest, signed)];
}

/** An operand. A number stands for that i32. */
export type Operand = number | readonly Code[];

/** The code that pushes an operand. */
export const push = (operand: Operand): readonly Code[] =>
  typeof operand === 'number' ? [0x41, leb(operand | 0, true)] : operand;

type Instruction = (...operands: Operand[]) => readonly Code[];

const plain =
  (...opcode: Code[]): Instruction =>
  (...operands) => [operands.map(push), opcode];
const simd = (opcode: number): Instruction => plain(0xfd, leb(opcode));
const withLane =
  (opcode: number) =>
  (lane: number, ...operands: Operand[]): readonly Code[] => [simd(opcode)(...operands), lane];

/** An access at `address + offset`. Alignment is only a hint, and none is given. */
const access =
  (...opcode: Code[]) =>
  (address: Operand, offset = 0, value?: Operand): readonly Code[] => [
    push(address),
    value === undefined ? [] : push(value),
    opcode,
    0,
    leb(offset),
  ];

const laneAccess =
  (opcode: number) =>
  (lane: number, address: Operand, vector: Operand, offset = 0): readonly Code[] => [
    access(0xfd, opcode)(address, offset, vector),
    lane,
  ];

/** 32-bit integers. */
export const i32 = {
  load: access(0x28),
  load8U: access(0x2d),
  load16U: access(0x2f),
  store: access(0x36),

  eqz: plain(0x45),
  ltS: plain(0x48),
  ltU: plain(0x49),
  gtU: plain(0x4b),
  leU: plain(0x4d),
  geS: plain(0x4e),
  add: plain(0x6a),
  sub: plain(0x6b),
  mul: plain(0x6c),
  and: plain(0x71),
  or: plain(0x72),
  shl: plain(0x74),
  shrU: plain(0x76),
  /** Takes the two values, and then the condition. */
  select: plain(0x1b),
};

/** 64-bit integers, which only move pairs of words. */
export const i64 = { load: access(0x29), store: access(0x37), wrap: plain(0xa7) };

/** Floats. */
export const f32 = { load: access(0x2a), store: access(0x38) };

/** Doubles. */
export const f64 = {
  load: access(0x2b),
  store: access(0x39),
  eq: plain(0x61),
  lt: plain(0x63),
  abs: plain(0x99),
  sqrt: plain(0x9f),
  add: plain(0xa0),
  sub: plain(0xa1),
  mul: plain(0xa2),
  div: plain(0xa3),
  min: plain(0xa4),
  max: plain(0xa5),
  /** To a signed i32. */
  truncate: plain(0xaa),
  demote: plain(0xb6),
  convertS: plain(0xb7),
  convertU: plain(0xb8),
  promote: plain(0xbb),
};

/** Takes an address, a byte and a count. */
export const fillMemory = plain(0xfc, 0x0b, 0);

/** Vectors as bits. */
export const v128 = {
  load: access(0xfd, 0),
  load32Splat: access(0xfd, 9),
  load32Zero: access(0xfd, 92),
  load16x4U: access(0xfd, 4),
  store: access(0xfd, 11),
  load8Lane: laneAccess(84),
  load16Lane: laneAccess(85),
  load32Lane: laneAccess(86),
  store8Lane: laneAccess(88),
  store16Lane: laneAccess(89),
  store32Lane: laneAccess(90),
  store64Lane: laneAccess(91),
  and: simd(78),
  andNot: simd(79),
  or: simd(80),
  xor: simd(81),
  /** Takes the two values, and then the mask. */
  bitselect: simd(82),
  anyTrue: simd(83),
  /** Four of the eight words of `a` and `b`. */
  shuffle: (a: Operand, b: Operand, words: readonly number[]): readonly Code[] => [
    simd(13)(a, b),
    words.map((word) => [0, 1, 2, 3].map((byte) => 4 * word + byte)),
  ],
  /** The low four bytes, a word each. */
  widenBytes: (bytes: Operand): readonly Code[] => simd(169)(simd(137)(bytes)),
  /** The low `width` bytes of each word, side by side. */
  narrow: (words: Operand, width: number): readonly Code[] => [
    simd(13)(words, words),
    upTo(16).map((byte) => (4 * Math.floor(byte / width) + (byte % width)) % 16),
  ],
};

/** Two 64-bit integers. */
export const i64x2 = {
  splat: simd(18),
  shl: simd(203),
  shrU: simd(205),
  add: simd(206),
  sub: simd(209),
  extendedMulLowU: simd(222),
  extendedMulHighU: simd(223),
};

/** Four integers. */
export const i32x4 = {
  splat: simd(17),
  extractLane: withLane(27),
  replaceLane: withLane(28),
  eq: simd(55),
  ne: simd(56),
  ltS: simd(57),
  ltU: simd(58),
  gtS: simd(59),
  leS: simd(61),
  leU: simd(62),
  abs: simd(160),
  neg: simd(161),
  allTrue: simd(163),
  shl: simd(171),
  shrS: simd(172),
  shrU: simd(173),
  add: simd(174),
  sub: simd(177),
  mul: simd(181),
  minS: simd(182),
  minU: simd(183),
  maxS: simd(184),
  maxU: simd(185),
  truncSatS: simd(248),
  truncSatU: simd(249),
  truncSatF64S: simd(252),
  truncSatF64U: simd(253),
  relaxedLaneSelect: simd(0x10b),
};

/** Four floats. `pmin` and `pmax` give their first operand if either is NaN. */
export const f32x4 = {
  splat: simd(19),
  extractLane: withLane(31),
  replaceLane: withLane(32),
  eq: simd(65),
  ne: simd(66),
  lt: simd(67),
  le: simd(69),
  demote: simd(94),
  ceil: simd(103),
  floor: simd(104),
  nearest: simd(106),
  abs: simd(224),
  neg: simd(225),
  sqrt: simd(227),
  add: simd(228),
  sub: simd(229),
  mul: simd(230),
  div: simd(231),
  min: simd(232),
  max: simd(233),
  pmin: simd(234),
  pmax: simd(235),
  convertS: simd(250),
  convertU: simd(251),
  relaxedMadd: simd(0x105),
};

/** Two doubles. */
export const f64x2 = {
  splat: simd(20),
  extractLane: withLane(33),
  replaceLane: withLane(34),
  eq: simd(71),
  ne: simd(72),
  lt: simd(73),
  le: simd(75),
  ceil: simd(116),
  neg: simd(237),
  sqrt: simd(239),
  min: simd(244),
  promoteLow: simd(95),
  floor: simd(117),
  nearest: simd(148),
  abs: simd(236),
  add: simd(240),
  sub: simd(241),
  mul: simd(242),
  div: simd(243),
  max: simd(245),
  pmin: simd(246),
  pmax: simd(247),
  relaxedMadd: simd(0x107),
  convertLowS: simd(254),
  convertLowU: simd(255),
};
