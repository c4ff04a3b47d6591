/**
 * Collects the generated half of one kernel's shader: its constants, bindings, uniforms and fused functions.
 * Every length, stride and scalar becomes a uniform, so the text depends on structure alone. The text is also the
 * key of the pipeline cache, which therefore cannot disagree with the source.
 */
import integers from '../../../../shaders/integers.wgsl?raw';
import math from '../../../../shaders/math.wgsl?raw';
import { bytesOf, type DType } from '../../../core/dtype.js';
import { upTo } from '../../../core/shape.js';
import { neutralValue } from '../../../graph/build.js';
import { type IndexCheck, joinOps } from '../../../graph/primitive.js';
import { bitsOfFloat } from '../../../graph/scalar-math.js';
import { implementationOf, type ScalarOpName } from '../../../graph/scalar-ops.js';
import type { Instruction } from '../../../plan/kernel.js';
import type { Target } from '../tuning.js';
import { link } from './link.js';

/** Bindings that a kernel may need besides its inputs: the output, scratch space and the bad-index flags. */
export const RESERVED_BINDINGS = 3;

/** One dispatch. Every pass of a kernel has the same parameter names, which the shader reads from `u`. */
export interface Pass {
  readonly threads: number;
  readonly parameters: Readonly<Record<string, number>>;
}

/** The array `scratch`, which a kernel's passes share. */
export interface Scratch {
  /** The WGSL type of an element. */
  readonly type: string;
  readonly bytes: number;
  /** Whether it must start as zeros. */
  readonly zeroed?: boolean;
}

/** Everything needed to run one shader. Bindings: uniforms, the inputs, the output, then scratch and flags if used. */
export interface Launch {
  readonly key: string;
  readonly source: () => string;
  /** How many of the kernel's inputs it binds: all of them, or none. */
  readonly inputs: number;
  readonly workgroupSize: number;
  readonly passes: readonly Pass[];
  /** The words of the uniform struct that follow the position of the flags and a pass's parameters. */
  readonly uniforms: readonly number[];
  /** Which of those words holds the value of which of the kernel's constants. */
  readonly scalars: readonly (readonly [word: number, constant: Instruction])[];
  readonly scratch?: Scratch;
  /** The index check of each flag. One with witnesses has a flag for each of them too. */
  readonly checks: readonly IndexCheck[];
}

/** An algorithm's files, and how to run them. */
export interface Algorithm {
  readonly files: readonly string[];
  readonly workgroupSize: number;
  readonly passes: readonly Pass[];
  readonly scratch?: Scratch;
  readonly hasBarriers?: boolean;
}

/** How the output is bound. Writing one component of a vector races with its neighbours, so a kernel picks one. */
export type OutputElement = 'vec4u' | 'u32' | 'atomic<u32>' | 'atomic<i32>';

/** The WGSL type that holds a value of `dtype`. */
export const wgslType = (dtype: DType): string =>
  dtype === 'float32' ? 'f32' : dtype === 'int32' ? 'i32' : 'u32';

/** The WGSL of a scalar op on named operands of `dtype`. */
export const applyOp = (op: ScalarOpName, dtype: DType, operands: readonly string[]): string =>
  implementationOf(op, dtype)[1].replace(/\$(.)/g, (_, which) =>
    which === 'T' ? wgslType(dtype) : operands[which],
  );

/** The bits of a scalar. */
export const wordOf = ({ value, dtype }: { value: number; dtype: DType }): number =>
  (dtype === 'float32' ? bitsOfFloat(value) : value) >>> 0;

// Not a closure inside `Shader`, which would keep the kernel's inputs and checks as long as the launch.
const linker = (sources: readonly string[]) => (): string => link([...sources, math, integers]);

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
  private readonly scalars: [number, Instruction][] = [];
  private readonly checks: IndexCheck[] = [];
  private readonly quadInputs = new Set<number>();

  constructor(
    readonly target: Target,
    private readonly inputs: readonly { readonly dtype: DType }[],
  ) {
    this.constants({ EXACT_DIVISION: target.exactDivision });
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

  /** A uniform for one of the kernel's constants. */
  constant(instruction: Instruction & { kind: 'constant' }): string {
    this.scalars.push([this.uniforms.length, instruction]);
    return this.scalar(instruction.value, instruction.dtype);
  }

  private scalar(value: number, dtype: DType): string {
    return `bitcast<${wgslType(dtype)}>(${this.word(wordOf({ value, dtype }))})`;
  }

  /** Declares the type `Value`, and `neutral()`, which `fold` leaves out of any total. */
  declareValue(dtype: DType, fold: Parameters<typeof neutralValue>[0] = 'sum'): void {
    this.declare(`alias Value = ${wgslType(dtype)};`);
    this.declare(`fn neutral() -> Value { return ${this.scalar(neutralValue(fold, dtype), dtype)}; }`);
  }

  /** Declares `join(a, b)` on values, as the scalar op behind `fold`. */
  declareJoin(dtype: DType, fold: keyof typeof joinOps): void {
    this.declare(
      `fn join(a: Value, b: Value) -> Value { return ${applyOp(joinOps[fold], dtype, ['a', 'b'])}; }`,
    );
  }

  /** The private variables in which a thread keeps the worst index that failed `check`, and its witnesses. */
  flagsFor(check: IndexCheck, count: number): string[] {
    if (!this.checks.includes(check)) this.checks.push(...new Array(count).fill(check));
    return upTo(count).map((i) => `badIndex${this.checks.indexOf(check) + i}`);
  }

  /** Reads the four words of an input from an aligned position. */
  readQuad(input: number, position: string): string {
    this.quadInputs.add(input);
    return `input${input}[${position} >> 2u]`;
  }

  /** Completes the shader. */
  launch({ files, workgroupSize, passes, scratch, hasBarriers }: Algorithm): Launch {
    this.constants({ WORKGROUP_SIZE: workgroupSize });
    const fields = [
      'flagsStart',
      ...Object.keys(passes[0].parameters),
      ...this.uniforms.map((_, i) => `p${i}`),
      'infinityBits',
    ];
    // A barrier may depend on a uniform, but not on a thread's copy of one.
    const copies = this.target.tuning.copiesUniforms && !hasBarriers;
    const writable = [`output: array<${this.outputElement}>`];
    if (scratch) writable.push(`scratch: array<${scratch.type}>`);
    if (this.checks.length) writable.push('flags: array<atomic<u32>>');
    const bindings = [
      `var<uniform> ${copies ? 'uniforms' : 'u'}: Uniforms`,
      ...this.inputs.map(
        (_, i) => `var<storage, read> input${i}: array<${this.quadInputs.has(i) ? 'vec4u' : 'u32'}>`,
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
      uniforms: [...this.uniforms, 0x7f800000],
      scalars: this.scalars,
      scratch,
      checks: this.checks,
    };
  }

  /** Data moves as `u32`, which no GPU flushes or rounds. */
  private reader(input: number, dtype: DType): string {
    const name = `input${input}`;
    const word = this.quadInputs.has(input) ? `${name}[i >> 2u][i & 3u]` : `${name}[i]`;
    const value = bytesOf(dtype) === 1 ? `(${name}[i >> 2u] >> ((i & 3u) * 8u)) & 255u` : word;
    return `fn read${input}(i: u32) -> u32 { return ${value}; }`;
  }

  private usedUniforms(fields: readonly string[], files: readonly string[]): string[] {
    const mentioned = new Set([...this.declarations, ...files].join().match(/\bu\.\w+/g));
    mentioned.add('u.infinityBits').add(this.checks.length ? 'u.flagsStart' : '');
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
