/**
 * Collects the generated half of one kernel's shader: its constants, bindings, uniforms and fused functions.
 * Every length, stride and scalar becomes a uniform, so the text depends on structure alone. The text is also the
 * key of the pipeline cache, which therefore cannot disagree with the source.
 */

import math from '../../../../../shaders/engine/math.wgsl?raw';
import type { DType } from '../../../basics/dtype.js';
import { isPacked } from '../../../basics/dtype.js';
import { upTo } from '../../../basics/shape.js';
import { wordOf } from '../../../basics/words.js';
import type { ScalarOpName } from '../../../graph/scalar-ops.js';
import { scalarOpFiles } from '../../../graph/scalar-ops.js';
import type { BufferType } from '../../../plan/kernel.js';
import type { Address, Program, Store } from '../../../plan/program.js';
import type { Launch, Schedule, Target } from '../launch.js';
import type { ThreadProgram } from './expression.js';
import { Expression } from './expression.js';
import { declareLoad, declareStore, declareWrite } from './functions.js';
import { declareHold } from './held.js';
import { link } from './link.js';
import { applyOp, packingOf, wgslType } from './wgsl.js';

/** Bindings that a kernel may need besides its inputs: the output, scratch space and the bad-index flags. */
export const RESERVED_BINDINGS = 3;

/** How the output is bound. Writing one component of a vector races with its neighbours, so a kernel picks one. */
type OutputElement = 'vec4u' | 'vec2u' | 'u32' | 'atomic<u32>' | 'atomic<i32>';

// Not a closure inside `Shader`, which would keep all its parts as long as the launch.
const linker = (sources: readonly string[]) => (): string =>
  link([...new Set([...sources, math, ...scalarOpFiles])]);

const fileIds = new Map<string, number>();

function idOf(file: string): number {
  if (!fileIds.has(file)) fileIds.set(file, fileIds.size);
  return fileIds.get(file) as number;
}

/** The shader of one kernel, while it is being generated. */
export class Shader {
  outputElement: OutputElement = 'u32';
  private readonly declarations: string[] = [];
  private readonly uniforms: number[] = [];
  private readonly scalars: Launch['scalars'][number][] = [];
  private readonly checks: number[] = [];
  private readonly quadInputs = new Set<number>();
  private readonly elementInputs = new Set<number>();

  constructor(
    readonly target: Target,
    private readonly inputs: readonly BufferType[],
    readonly outputs: readonly BufferType[],
  ) {
    this.constants({ EXACT_DIVISION: target.exactDivision, QUAD: 4 });
  }

  /** Adds top-level WGSL. */
  declare(text: string): void {
    this.declarations.push(text);
  }

  /** Declares flags and counts. Each new value is a new pipeline. */
  constants(values: Readonly<Record<string, boolean | number>>): void {
    for (const [name, value] of Object.entries(values)) {
      this.declare(`const ${name} = ${value}${typeof value === 'number' ? 'u' : ''};`);
    }
  }

  /** A `u32` uniform. A negative stride wraps, and so does the arithmetic on it. */
  word(value: number): string {
    return `u.p${this.uniforms.push(value >>> 0) - 1}`;
  }

  /** A uniform with `value`. */
  literal(value: number, dtype: DType): string {
    return `bitcast<${wgslType(dtype)}>(${this.word(wordOf(value, dtype))})`;
  }

  /** A uniform for one of the call's scalars. */
  scalar(index: number, dtype: DType): string {
    this.scalars.push({ word: this.uniforms.length, index, dtype });
    return this.literal(0, dtype);
  }

  /** Declares the type `Value`, and `neutral()`, which a fold leaves out of any total. */
  declareValue(dtype: DType, neutral = 0): void {
    this.declare(`alias Value = ${wgslType(dtype)};`);
    this.declare(`fn neutral() -> Value { return ${this.literal(neutral, dtype)}; }`);
  }

  /** Declares `join(a, b)` on values, as the scalar op `op`. */
  declareJoin(dtype: DType, op: ScalarOpName): void {
    this.declare(`fn join(a: Value, b: Value) -> Value { return ${applyOp(op, dtype, ['a', 'b'])}; }`);
  }

  /** Binds the output as single words, and declares `write(position, value)` for it. */
  declareWrite(): void {
    declareWrite(this);
  }

  /** Declares a function that computes a program. See `functions.ts`. */
  declareLoad(name: string, program: ThreadProgram<Program>, quadGroup?: number): void {
    declareLoad(this, name, program, quadGroup);
  }

  /** Declares `store`. See `functions.ts`. */
  declareStore(store: ThreadProgram<Store>, quadGroup?: number, incoming?: DType): void {
    declareStore(this, store, quadGroup, incoming);
  }

  /** Declares `hold`, and returns the program that uses it. See `held.ts`. */
  declareHold<P extends Program>(
    program: ThreadProgram<P>,
    quadGroup: number | undefined,
    isFixed: (address: Address) => boolean,
    holding?: Partial<ThreadProgram<Program>>,
  ): ThreadProgram<P> {
    return declareHold(this, program, quadGroup, isFixed, holding);
  }

  /** Starts a function of the algorithm's own design. */
  expression(program: ThreadProgram<Program>, quadGroup?: number): Expression {
    return new Expression(this, program, quadGroup);
  }

  /** The private variables in which a thread keeps the worst index that failed `check`, and its witnesses. */
  flagsFor(check: number, count: number): string[] {
    if (!this.checks.includes(check)) this.checks.push(...new Array(count).fill(check));
    return upTo(count).map((i) => `badIndex${this.checks.indexOf(check) + i}`);
  }

  /** Reads one element of an input. */
  read(input: number, position: string): string {
    this.elementInputs.add(input);
    return `read${input}(${position})`;
  }

  /** Reads the four words of an input from an aligned position. */
  readQuad(input: number, position: string): string {
    this.quadInputs.add(input);
    return `readQuad${input}(${position})`;
  }

  /** Completes the shader. */
  launch({ files, workgroupSize, passes, scratch, hasBarriers }: Schedule): Launch {
    this.constants({ WORKGROUP_SIZE: workgroupSize });
    const fields = [
      'flagsStart',
      ...Object.keys(passes[0].parameters),
      ...this.uniforms.map((_, i) => `p${i}`),
      'infinityBits',
      'zero',
    ];
    // A barrier may depend on a uniform, but not on a thread's copy of one.
    const copies = this.target.tuning.copiesUniforms && !hasBarriers;
    const writable = this.outputs.map((_, i) => `output${i || ''}: array<${this.outputElement}>`);
    if (scratch) writable.push(`scratch: array<${scratch.type}>`);
    if (this.checks.length) writable.push('flags: array<atomic<u32>>');
    const bindings = [
      `var<uniform> ${copies ? 'uniforms' : 'u'}: Uniforms`,
      ...this.inputs.map(
        (_, i) => `var<storage, read> input${i}: array<${this.isVectors(i) ? 'vec4u' : 'u32'}>`,
      ),
      ...writable.map((binding) => `var<storage, read_write> ${binding}`),
    ];
    const prelude = [
      `struct Uniforms { ${fields.join(': u32, ')}: u32 }`,
      ...bindings.map((binding, i) => `@group(0) @binding(${i}) ${binding};`),
      ...this.inputs.map(({ dtype }, i) => this.reader(i, dtype)),
      ...this.checks.map((_, i) => `var<private> badIndex${i}: u32;`),
      ...this.declarations,
      ...(copies ? ['var<private> u: Uniforms;'] : []),
      this.entryPoint(copies ? this.usedUniforms(fields, files) : []),
    ].join('\n');
    return {
      key: `${files.map(idOf)}\n${prelude}`,
      source: linker([prelude, ...files]),
      inputs: this.inputs.length,
      workgroupSize,
      passes,
      uniforms: [...this.uniforms, 0x7f800000, 0],
      scalars: this.scalars,
      scratch,
      checks: this.checks,
    };
  }

  /** Whether an input is bound as vectors. To take one element of those, a software adapter would load all four. */
  private isVectors(input: number): boolean {
    return this.quadInputs.has(input) && (this.target.tuning.cooperates || !this.elementInputs.has(input));
  }

  /** Data moves as `u32`, which no GPU flushes or rounds. */
  private reader(input: number, dtype: DType): string {
    const name = `input${input}`;
    const [word, quad] = this.isVectors(input)
      ? [`component(${name}[i >> 2u], i)`, `${name}[i >> 2u]`]
      : [
          `${name}[i]`,
          `vec4(${upTo(4)
            .map((lane) => `${name}[i + ${lane}u]`)
            .join(', ')})`,
        ];
    const { index, shift, mask } = packingOf(dtype);
    const value = isPacked(dtype) ? `(${name}[${index}] >> ${shift}) & ${mask}` : word;
    return `fn read${input}(i: u32) -> u32 { return ${value}; }\nfn readQuad${input}(i: u32) -> vec4u { return ${quad}; }`;
  }

  private usedUniforms(fields: readonly string[], files: readonly string[]): string[] {
    const mentioned = new Set([...this.declarations, ...files].join().match(/\bu\.\w+/g));
    mentioned
      .add('u.infinityBits')
      .add('u.zero')
      .add(this.checks.length ? 'u.flagsStart' : '');
    return fields.filter((field) => mentioned.has(`u.${field}`));
  }

  /** The grid has two axes, as one holds only 65,535 workgroups. */
  private entryPoint(copied: readonly string[]): string {
    const copies = copied.map((field) => `\n  u.${field} = uniforms.${field};`);
    const reports = this.checks.map(
      (_, i) => `\n  if (badIndex${i} != 0u) { atomicMax(&flags[u.flagsStart + ${i}u], badIndex${i}); }`,
    );
    return `@compute @workgroup_size(WORKGROUP_SIZE) fn main(
  @builtin(workgroup_id) group: vec3u,
  @builtin(num_workgroups) grid: vec3u,
  @builtin(local_invocation_index) lane: u32,
) {${copies.join('')}
  run(group.y * grid.x + group.x, lane);${reports.join('')}
}`;
  }
}
