/**
 * A program inside a nest of loops. Each loop fixes one more axis, and each instruction is computed as soon as all the axes that it
 * depends on are fixed, and so as far out as it can be. One axis may have four lanes. Along the others, a value is in every lane.
 */

import type { DType } from '../../../basics/dtype.js';
import { bytesOf, isPacked } from '../../../basics/dtype.js';
import type { Layout } from '../../../basics/layout.js';
import { sameShape, upTo } from '../../../basics/shape.js';
import { LONGEST_UNROLLED_REDUCTION } from '../../../basics/tuning.js';
import { wordOf } from '../../../basics/words.js';
import type { Address, Instruction, Program, Store } from '../../../plan/program.js';
import { isPlainLoad, operandDType, withLayouts } from '../../../plan/program.js';
import type { Assembler, Local } from './assembler.js';
import { fromDoubles, interleaved, quotientBy, toDoubles } from './doubles.js';
import { elementAccess } from './elements.js';
import { addInFloats } from './float-sums.js';
import type { Operand } from './instructions.js';
import { f64x2, i32, i32x4, v128 } from './instructions.js';
import { applyToLanes } from './vector-ops.js';

/** What the scopes of one program share. */
interface Nest {
  readonly code: Assembler;
  readonly program: Program | Store;
  /** For each instruction, the axes that it depends on, as bits. One that needs a value from the algorithm has them all. */
  readonly depends: readonly number[];
  /** The arguments for the strides of each layout, in bytes. */
  readonly strides: Map<Layout, Local[]>;
  /** For each load, the one whose address it uses: itself, or one just before it in memory. */
  readonly leaders: ReadonlyMap<Layout, Layout>;
}

const FROM_ALGORITHM = -1;

/** The instructions whose values `step` uses. */
export const operandsOf = (step: Instruction): readonly number[] =>
  'operands' in step ? step.operands : 'address' in step ? step.address.terms.map(({ value }) => value) : [];

function dependencies({ instructions }: Program): number[] {
  const depends: number[] = [];
  for (const step of instructions) {
    const own =
      'address' in step
        ? step.address.strides.reduce((bits, stride, axis) => (stride ? bits | (1 << axis) : bits), 0)
        : 0;
    const isGiven = step.kind === 'incoming' || step.kind === 'parameter';
    depends.push(
      operandsOf(step).reduce((bits, operand) => bits | depends[operand], isGiven ? FROM_ALGORITHM : own),
    );
  }
  return depends;
}

/** Loads of neighbouring elements share one address, and so one register. Their small distances are part of the code. */
function leadersOf({ instructions }: Program): Map<Layout, Layout> {
  const loads = instructions.filter(isPlainLoad).sort((a, b) => a.address.offset - b.address.offset);
  const leaders = new Map<Layout, Layout>();
  for (const { input, address } of loads) {
    const leads = (other: (typeof loads)[number]): boolean =>
      leaders.get(other.address) === other.address &&
      other.input === input &&
      // The terms of an unrolled reduction lie this close.
      address.offset - other.address.offset < LONGEST_UNROLLED_REDUCTION &&
      sameShape(other.address.strides, address.strides);
    leaders.set(address, loads.find(leads)?.address ?? address);
  }
  return leaders;
}

/** See the file's header. */
export class Scope {
  private constructor(
    private readonly nest: Nest,
    private readonly fixed: number,
    /** The axis of the lanes, or -1. */
    private readonly laneAxis: number,
    /** For each layout, its address so far: in bytes, or for a position in elements. */
    private readonly addresses: ReadonlyMap<Layout, readonly [address: Local, unit: number]>,
    private readonly values: (Local | undefined)[],
  ) {}

  /** The scope outside all loops. */
  static of(code: Assembler, program: Program | Store): Scope {
    const addresses = new Map<Layout, [Local, number]>();
    const start = (layout: Layout, base: Operand, unit: number): void => {
      addresses.set(layout, [code.integer(i32.add(base, code.argument(layout.offset * unit))), unit]);
    };
    // Instructions can share an address, but each needs its own.
    const own = withLayouts(program, (layout) => layout);
    const leaders = leadersOf(own);
    for (const step of own.instructions) {
      if (step.kind === 'load' && (leaders.get(step.address) ?? step.address) === step.address)
        start(step.address, code.buffer('input', step.input), bytesOf(step.dtype));
      if (step.kind === 'position') start(step.address, 0, 1);
    }
    if ('target' in program)
      start(program.target, code.buffer('output', 0), bytesOf(code.outputs[0].dtype, program.results.length));
    const nest = { code, program: own, depends: dependencies(program), strides: new Map(), leaders };
    return new Scope(nest, 0, -1, addresses, []).computeAll();
  }

  /** The program's results. All its axes must be fixed. */
  get results(): Local[] {
    return this.nest.program.results.map((result) => this.values[result] as Local);
  }

  /** The address of a result's four lanes, if they are loaded from neighbouring elements. */
  addressOf(result: number): Local | undefined {
    const { code, program, leaders } = this.nest;
    const step = program.instructions[program.results[result]];
    if (!isPlainLoad(step) || step.address.strides[this.laneAxis] !== 1) return undefined;
    const leader = leaders.get(step.address) as Layout;
    return code.integer(
      i32.add(this.lanesOf(leader)[0], bytesOf(step.dtype, step.address.offset - leader.offset)),
    );
  }

  /** The scope inside a loop that has fixed `axis` at `coordinate`, and with `hasLanes` at the three after it too. */
  at(axis: number, coordinate: Operand, hasLanes = false): Scope {
    const { code } = this.nest;
    const addresses = new Map(this.addresses);
    for (const [layout, [address, unit]] of addresses) {
      const stride = layout.strides[axis];
      if (stride === 0) continue;
      const moved = i32.mul(coordinate, stride === 1 ? unit : this.strideOf(layout, axis));
      addresses.set(layout, [code.integer(i32.add(address, moved)), unit]);
    }
    const laneAxis = hasLanes ? axis : this.laneAxis;
    return new Scope(this.nest, this.fixed | (1 << axis), laneAxis, addresses, [...this.values]).computeAll();
  }

  /** The results, given the algorithm's values: the incoming one, or the parameters. */
  given(...parameters: Local[]): Local[] {
    return new Scope(this.nest, FROM_ALGORITHM, this.laneAxis, this.addresses, [...this.values]).computeAll(
      parameters,
    ).results;
  }

  /** Writes the result of a store, for the algorithm's `incoming` value if it has one. */
  store(...incoming: Local[]): void {
    const { code, program } = this.nest;
    const { target } = program as Store;
    const [value, second] = this.given(...incoming);
    const { storeFour, storeLane } = elementAccess[bytesOf(code.outputs[0].dtype)];
    const pointers = this.lanesOf(target);
    const inRow = target.strides[this.laneAxis] === 1;
    if (!second) {
      code.emit(
        inRow
          ? storeFour(pointers[0], value)
          : pointers.map((pointer, lane) => storeLane(lane, pointer, value)),
      );
      return;
    }
    const pairs = interleaved(value, second).map((half) => code.vector(half));
    code.emit(
      inRow
        ? pairs.map((half, i) => v128.store(pointers[0], 16 * i, half))
        : pointers.map((pointer, lane) => v128.store64Lane(lane & 1, pointer, pairs[lane >> 1])),
    );
  }

  private varies(instruction: number): boolean {
    return this.laneAxis >= 0 && (this.nest.depends[instruction] & (1 << this.laneAxis)) !== 0;
  }

  private strideOf(layout: Layout, axis: number): Local {
    const { code, strides } = this.nest;
    const known = strides.get(layout) ?? [];
    strides.set(layout, known);
    known[axis] ??= code.argument(layout.strides[axis] * (this.addresses.get(layout)?.[1] as number));
    return known[axis];
  }

  /** The address of each lane, or of all alike, moved by those of `terms` that are the same in every lane. */
  private lanesOf(layout: Layout, terms: Address['terms'] = []): Operand[] {
    const { code } = this.nest;
    const [address, unit] = this.addresses.get(layout) as [Local, number];
    const moves = terms
      .filter(({ value }) => !this.varies(value))
      .map(({ value, stride }) =>
        i32.mul(i32x4.extractLane(0, this.values[value] as Local), code.argument(stride * unit)),
      );
    const first = moves.length
      ? code.integer(moves.reduce((sum, move) => i32.add(sum, move), address))
      : address;
    if (!layout.strides[this.laneAxis]) return [first];
    const stride = this.strideOf(layout, this.laneAxis);
    return upTo(4).map((lane) => (lane ? i32.add(first, i32.mul(stride, lane)) : first));
  }

  /** How far the terms that differ between the lanes move each, in elements. */
  private laneMoves({ terms }: Address): Local | undefined {
    const { code } = this.nest;
    const moves = terms
      .filter(({ value }) => this.varies(value))
      .map(({ value, stride }): Operand => {
        const index = this.values[value] as Local;
        return stride === 1 ? index : i32x4.mul(index, code.splat(stride));
      });
    return moves.length ? code.vector(moves.reduce((sum, move) => i32x4.add(sum, move))) : undefined;
  }

  private position(address: Address): Operand {
    const { code } = this.nest;
    const first = i32x4.splat(this.lanesOf(address, address.terms)[0]);
    const stride = address.strides[this.laneAxis];
    const lanes = stride ? i32x4.add(first, code.words4(0, stride, 2 * stride, 3 * stride)) : first;
    const moves = this.laneMoves(address);
    return moves ? i32x4.add(lanes, moves) : lanes;
  }

  private load(address: Address, dtype: DType): Operand {
    const { code } = this.nest;
    const { loadOne, loadFour, loadLane } = elementAccess[bytesOf(dtype)];
    const leader = this.nest.leaders.get(address) ?? address;
    const gap = bytesOf(dtype, address.offset - leader.offset);
    const neighbours = (pointer: Operand): Operand => loadFour(pointer, gap);
    const each = ([first, ...rest]: readonly Operand[]): Operand =>
      rest.reduce((lanes, pointer, i) => loadLane(i + 1, pointer, lanes, gap), loadOne(first, gap));
    const pointers = this.lanesOf(leader, address.terms);
    const moves = this.laneMoves(address);
    // Every second word. Both words of an extended dtype take the same two vectors, which may end in the heap's slack.
    if (!moves && !isPacked(dtype) && address.strides[this.laneAxis] === 2) {
      const [low, high] = [0, 16].map((half) => v128.load(pointers[0], (gap & ~4) + half));
      return v128.shuffle(low, high, gap & 4 ? [1, 3, 5, 7] : [0, 2, 4, 6]);
    }
    if (!moves) return address.strides[this.laneAxis] === 1 ? neighbours(pointers[0]) : each(pointers);
    const moved = upTo(4).map((lane) =>
      i32.add(pointers[lane] ?? pointers[0], i32.mul(i32x4.extractLane(lane, moves), bytesOf(dtype))),
    );
    if (pointers.length > 1) return each(moved);
    // The indices of a padding or a roll are mostly in a row.
    const result = code.local('v128');
    const inRow = i32x4.eq(
      moves,
      i32x4.add(v128.shuffle(moves, moves, [0, 0, 0, 0]), code.words4(0, 1, 2, 3)),
    );
    code.when(
      i32x4.allTrue(inRow),
      () => code.set(result, neighbours(moved[0])),
      () => code.set(result, each(moved)),
    );
    return result;
  }

  private check(
    { index, bound, fromEnd }: Instruction & { kind: 'check' },
    operands: readonly Local[],
  ): Operand {
    const { code } = this.nest;
    const [raw] = operands;
    const limit = code.splat(bound);
    const indices = code.vector(fromEnd ? i32x4.add(raw, v128.and(i32x4.shrS(raw, 31), limit)) : raw);
    const bad = code.vector(i32x4.leU(limit, indices));
    code.when(v128.anyTrue(bad), () => {
      const report = code.reportOf(index, operands.length);
      const isWorst = code.vector(v128.and(bad, i32x4.ltU(v128.load(report), raw)));
      code.emit(
        operands.map((vector, i) =>
          v128.store(report, 16 * i, v128.bitselect(vector, v128.load(report, 16 * i), isWorst)),
        ),
      );
    });
    return v128.andNot(indices, bad);
  }

  private sum(
    { dtype, operands, inFloats }: Instruction & { kind: 'sum' },
    vectorOf: (term: number) => Local,
  ): Operand {
    const { code } = this.nest;
    if (inFloats) return addInFloats(code, operands, vectorOf);
    const doublesOf = (term: number): Local[] => toDoubles(code, vectorOf(term), dtype);
    const halves = operands
      .slice(1)
      .reduce(
        (total, term) => doublesOf(term).map((half, i) => code.vector(f64x2.add(total[i], half))),
        doublesOf(operands[0]),
      );
    return fromDoubles(halves, dtype);
  }

  private compute(step: Instruction, position: number, parameters: readonly Local[]): Operand {
    const { code, program } = this.nest;
    const vectorOf = (operand: number): Local => this.value(operand, parameters);
    const operands = step.kind === 'sum' ? [] : operandsOf(step).map(vectorOf);
    switch (step.kind) {
      case 'incoming':
        return parameters[0];
      case 'parameter':
        return parameters[step.index];
      case 'literal':
        return code.splat(wordOf(step.value, step.dtype));
      case 'scalar':
        return code.scalar(step.index, step.dtype);
      case 'position':
        return this.position(step.address);
      case 'load':
        return this.load(step.address, step.dtype);
      case 'check':
        return this.check(step, operands);
      case 'sum':
        return this.sum(step, vectorOf);
      case 'apply': {
        const divisor = program.instructions[step.operands[1]];
        if (step.op === 'quotient' && divisor.kind === 'literal')
          return quotientBy(code, operands[0], divisor.value);
        return applyToLanes(code, step.op, operandDType(program, step), operands, !this.varies(position));
      }
    }
  }

  private value(position: number, parameters: readonly Local[]): Local {
    const { code, program } = this.nest;
    if (!this.values[position]) {
      this.values[position] = code.held(this.compute(program.instructions[position], position, parameters));
    }
    return this.values[position];
  }

  /** From the last instruction back, so that each value is computed just before its first use. */
  private computeAll(parameters: readonly Local[] = []): this {
    const { depends } = this.nest;
    for (let i = depends.length - 1; i >= 0; i--)
      if ((depends[i] & ~this.fixed) === 0) this.value(i, parameters);
    return this;
  }
}
