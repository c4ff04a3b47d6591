/**
 * Writes a program as the body of a WGSL function that takes one position for each group of axes.
 *
 * Most functions compute a quad: four neighbouring positions of one group. Each lane is written out on its own,
 * and a line that has been written before is reused, so whatever the lanes share (a broadcast value, a gathered
 * row's index and its check) is computed once with no further analysis.
 */

import { bytesOf, isPacked } from '../../../basics/dtype.js';
import { type Layout, quotientTerms } from '../../../basics/layout.js';
import { sameShape, sizeOf, upTo } from '../../../basics/shape.js';
import type { Address, Instruction, Program } from '../../../plan/program.js';
import { groupLayout, isLarge, isPlainLoad, operandDType } from '../../../plan/program.js';
import { keepsStepWith } from '../scheduling/streaming.js';
import type { Shader } from './shader.js';
import { applyOp, packingOf, wgslType } from './wgsl.js';

/** The WGSL of one value in each lane. */
type Lanes = readonly string[];

/**
 * A program as a thread runs it: where its parameters are, and how many neighbouring quads it takes. Only a large
 * program takes several, and only as many as divide its last axis.
 */
export type ThreadProgram<P extends Program> = P & {
  readonly quads?: number;
  readonly parameters?: readonly Lanes[];
  /** Set if a quad may start anywhere, even just before position 0. It then starts where `lead` is a multiple of four. */
  readonly shifted?: { readonly lead?: Address };
};

/** An address in each lane. `aligned`: they are four neighbours, and the first is a multiple of four. */
interface Located {
  readonly lanes: Lanes;
  readonly aligned: boolean;
  /** Whether each lane has the address of the first or of the last, as for a value that is broadcast along rows. */
  readonly twoPlaces: boolean;
  /** Whether the lanes are neighbours, in a large program. */
  readonly inRow: boolean;
}

type Load = Instruction & { kind: 'load' };

/** One function being written. */
export class Expression {
  /** Whether each lane lies within its group. A lane outside it repeats another, or holds whatever is beside it in a buffer. */
  readonly live: Lanes;
  /** Whether the length of the quads' group is known to be a multiple of four. */
  readonly wholeQuads: boolean;
  private readonly lines: string[] = [];
  private readonly names = new Map<string, string>();
  private readonly divisors = new Map<string, string>();
  private readonly starts = new Map<Load, string>();
  private readonly values: Lanes[] = [];
  private readonly large: boolean;

  /** `quadGroup` is the group that the lanes run along; without it the function computes one element. */
  constructor(
    private readonly shader: Shader,
    private readonly program: ThreadProgram<Program>,
    private readonly quadGroup?: number,
  ) {
    this.large = isLarge(program);
    const length = quadGroup === undefined ? 1 : sizeOf(program.groups[quadGroup]);
    // Only the last axis counts, and not a vector's, so that a new batch size or length needs no new pipeline.
    const lastAxis = program.groups[quadGroup ?? 0]?.at(-1) ?? 1;
    this.wholeQuads =
      this.large && !program.shifted && lastAxis % 4 === 0 && program.groups.flat().length > 1;
    const end = shader.word(length);
    this.live = upTo(quadGroup === undefined ? 1 : 4 * (program.quads ?? 1)).map((lane) => {
      if (program.shifted) return this.name(`i${quadGroup} + ${lane}u < ${end}`);
      return lane === 0 || this.wholeQuads ? 'true' : this.name(`i32(i${quadGroup}) < i32(${end}) - ${lane}`);
    });
    for (const instruction of program.instructions) this.values.push(this.emit(instruction));
  }

  /** The program's results. */
  get results(): Lanes[] {
    return this.program.results.map((result) => this.values[result]);
  }

  /** Binds `text` to a name, once. */
  name(text: string): string {
    let name = this.names.get(text);
    if (!name) {
      name = `v${this.names.size}`;
      this.names.set(text, name);
      this.lines.push(`let ${name} = ${text};`);
    }
    return name;
  }

  /** Declares the function, with `ending` as its last statements. Bindings that nothing uses are left out. */
  declare(
    name: string,
    extraParameters: readonly string[],
    returns: string,
    ending: readonly string[],
  ): void {
    const used = new Set<string>();
    const kept: string[] = [];
    for (const line of [...this.lines, ...ending].reverse()) {
      if (line.startsWith('let v') && !used.has(line.slice(4, line.indexOf(' ', 4)))) continue;
      for (const word of line.match(/\bv\d+/g) ?? []) used.add(word);
      kept.push(line);
    }
    const parameters = [...this.program.groups.map((_, group) => `i${group}: u32`), ...extraParameters].join(
      ', ',
    );
    this.shader.declare(
      `fn ${name}(${parameters})${returns && ` -> ${returns}`} {\n  ${kept.reverse().join('\n  ')}\n}`,
    );
  }

  /** Where `address` points in each lane. */
  locate(address: Layout | Address): Located {
    const { program, quadGroup } = this;
    const lead = program.shifted?.lead;
    const inStep = !!lead && 'terms' in address && keepsStepWith(program, address, lead, quadGroup as number);
    const shared = [this.shader.word(address.offset)];
    let finest = Infinity;
    const varying: { lanes: Lanes; factor: string }[] = [];
    let step = 0;
    let multiples = this.large ? address.offset % 4 === 0 : address.offset === 0;
    const addTerm = (lanes: Lanes, factor: number): void => {
      const word = this.shader.word(factor);
      if (lanes.some((lane) => lane !== lanes[0])) varying.push({ lanes, factor: word });
      else shared.push(`${lanes[0]} * ${word}`);
    };
    const noteFactor = (factor: number): void => {
      multiples &&= this.large && factor % 4 === 0;
    };
    this.program.groups.forEach((_, group) => {
      for (const { divisor, factor } of quotientTerms(groupLayout(this.program, address, group))) {
        if (group === this.quadGroup && divisor === 1) step = factor;
        else noteFactor(factor);
        if (group === quadGroup) finest = divisor;
        const lanes =
          group === quadGroup && inStep ? this.live.map((_, lane) => `(i${group} + ${lane}u)`) : undefined;
        addTerm(lanes ?? this.quotient(group, divisor), factor);
      }
    });
    for (const { value, stride } of 'terms' in address ? address.terms : []) {
      if (stride === 0) continue;
      noteFactor(stride);
      finest = 1;
      addTerm(
        this.values[value].map((lane) => `u32(${lane})`),
        stride,
      );
    }
    const base = this.name(shared.join(' + '));
    const aligned = program.shifted ? inStep : multiples && step === 1 && varying.length === 1;
    const laneAddress = (lane: number): string =>
      varying.map(({ lanes, factor }) => ` + ${lanes[lane]}${aligned ? '' : ` * ${factor}`}`).join('');
    return {
      lanes: this.live.map((_, lane) => (varying.length ? this.name(base + laneAddress(lane)) : base)),
      aligned,
      inRow: this.large && !program.shifted && step === 1 && varying.length === 1,
      twoPlaces: this.large && this.live.length === 4 && varying.length > 0 && finest >= 4,
    };
  }

  /** A group's position divided by `divisor`, in each lane. */
  private quotient(group: number, divisor: number): Lanes {
    const first = `i${group}`;
    // A quad never straddles rows whose length is a multiple of four.
    const { shifted } = this.program;
    const shared = group !== this.quadGroup || (this.large && !shifted && divisor % 4 === 0);
    const positions = this.live.map((live, lane) => {
      if (shared || (lane === 0 && !shifted)) return first;
      const position = `${first} + ${lane}u`;
      return this.name(
        live === 'true' ? position : `select(${shifted ? '0u' : first}, ${position}, ${live})`,
      );
    });
    if (divisor === 1) return positions;
    const key = `${group}/${divisor}`;
    if (!this.divisors.has(key)) this.divisors.set(key, this.shader.word(divisor));
    const by = this.divisors.get(key);
    const lowest = this.name(`${positions[0]} / ${by}`);
    // Lanes that can pass only one boundary need no division of their own.
    const isNear = this.large && !shifted && divisor >= positions.length;
    return positions.map((position) => {
      if (position === positions[0]) return lowest;
      return this.name(
        isNear
          ? `${lowest} + u32(i32(${position}) >= ${this.name(`i32((${lowest} + 1u) * ${by})`)})`
          : `${position} / ${by}`,
      );
    });
  }

  /** The load whose quads overlap those of `load` and start first, if there is any besides itself. */
  private leaderOf(load: Load): Load | undefined {
    const overlapping = this.program.instructions
      .filter(isPlainLoad)
      .filter(
        ({ input, address }) => input === load.input && sameShape(address.strides, load.address.strides),
      )
      .filter(({ address }) => Math.abs(address.offset - load.address.offset) < 4)
      .sort((a, b) => a.address.offset - b.address.offset);
    return overlapping.length > 1 && overlapping.includes(load) ? overlapping[0] : undefined;
  }

  private load(load: Load): Lanes {
    const { input, dtype, address } = load;
    const located = this.locate(address);
    const { lanes, aligned, twoPlaces, inRow } = located;
    const type = wgslType(dtype);
    const leader = inRow ? this.leaderOf(load) : undefined;
    if (leader || (inRow && !aligned)) {
      // Counted from one start, the elements that overlapping quads share are loaded once.
      const from = leader ?? load;
      if (!this.starts.has(from))
        this.starts.set(from, (from === load ? located : this.locate(from.address)).lanes[0]);
      const gap = address.offset - from.address.offset;
      return lanes.map((_, lane) =>
        this.name(
          `bitcast<${type}>(${this.shader.read(input, `${this.starts.get(from)} + ${gap + lane}u`)})`,
        ),
      );
    }
    if (twoPlaces) {
      const [first, last] = [0, 3].map((lane) =>
        this.name(`bitcast<${type}>(${this.shader.read(input, lanes[lane])})`),
      );
      const either = (lane: number): string =>
        this.name(`select(${last}, ${first}, ${lanes[lane]} == ${lanes[0]})`);
      return [first, either(1), either(2), last];
    }
    if (!aligned) return lanes.map((lane) => this.name(`bitcast<${type}>(${this.shader.read(input, lane)})`));
    return lanes.map((_, i) => {
      const lane = i % 4;
      const first = lanes[i - lane];
      if (!isPacked(dtype))
        return `${this.name(`bitcast<vec4<${type}>>(${this.shader.readQuad(input, first)})`)}[${lane}]`;
      const { index, mask } = packingOf(dtype, first);
      const bit = lane * 8 * bytesOf(dtype);
      return this.name(
        `(${this.name(`input${input}[(${index}) + ${bit >> 5}u]`)} >> ${bit & 31}u) & ${mask}`,
      );
    });
  }

  private check(check: Instruction & { kind: 'check' }): Lanes {
    const { operands } = check;
    const bound = this.shader.word(check.bound);
    const flags = this.shader.flagsFor(check.index, operands.length);
    const indices = this.values[operands[0]];
    return indices.map((raw, lane) => {
      const bits = `u32(${raw})`;
      const index = check.fromEnd ? this.name(`select(${bits}, ${bits} + ${bound}, i32(${raw}) < 0)`) : bits;
      const good = this.name(`${index} < ${bound}`);
      if (indices.indexOf(raw) === lane) {
        const reported = operands.map(
          (operand) => `select(u32(${this.values[operand][lane]}), 0u, ${good} | !${this.live[lane]})`,
        );
        this.lines.push(...flags.map((flag, i) => `${flag} = max(${flag}, ${reported[i]});`));
      }
      return this.name(`i32(select(0u, ${index}, ${good}))`);
    });
  }

  private emit(instruction: Instruction): Lanes {
    switch (instruction.kind) {
      case 'incoming':
        return this.live.map((_, lane) => (this.quadGroup === undefined ? 'incoming' : `incoming[${lane}]`));
      case 'parameter':
        return (this.program.parameters as Lanes[])[instruction.index];
      case 'literal':
      case 'scalar': {
        const { shader } = this;
        const { dtype } = instruction;
        const name = this.name(
          instruction.kind === 'scalar'
            ? shader.scalar(instruction.index, dtype)
            : shader.literal(instruction.value, dtype),
        );
        return this.live.map(() => name);
      }
      case 'position':
        return this.locate(instruction.address).lanes.map((lane) => this.name(`i32(${lane})`));
      case 'load':
        return this.load(instruction);
      case 'check':
        return this.check(instruction);
      case 'sum':
        // From left to right, and with no term contracted into its addition.
        return this.live.map((_, lane) =>
          instruction.operands
            .map((operand) => this.values[operand][lane])
            .map((term) => (this.shader.target.exactDivision ? term : `rounded(${term})`))
            .reduce((sum, term) => this.name(`${sum} + ${term}`)),
        );
      case 'apply': {
        const { op, operands } = instruction;
        const dtype = operandDType(this.program, instruction);
        const inLane = (lane: number): string[] => operands.map((operand) => this.values[operand][lane]);
        return this.live.map((_, lane) => this.name(applyOp(op, dtype, inLane(lane))));
      }
    }
  }
}
