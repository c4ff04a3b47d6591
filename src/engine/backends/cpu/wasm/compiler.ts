/** Compiles kernels to WebAssembly with 128-bit vectors, and runs them. Whatever it cannot do is left to the interpreter. */

import type { DType } from '../../../basics/dtype.js';
import { RecentlyUsed } from '../../../basics/recently-used.js';
import { upTo } from '../../../basics/shape.js';
import { CACHED_KERNELS, MAX_HEAP_BYTES } from '../../../basics/tuning.js';
import { wordOf } from '../../../basics/words.js';
import { implementationOf } from '../../../graph/scalar-ops.js';
import type { HostBlock } from '../../../graph/storage.js';
import { Storage } from '../../../graph/storage.js';
import type { Kernel, KernelCall } from '../../../plan/kernel.js';
import type { Compiler } from '../backend.js';
import type { BadIndices } from '../evaluator.js';
import type { Blank, Import } from './assembler.js';
import { Assembler, REPORT_BYTES } from './assembler.js';
import { Heap } from './heap.js';
import type { Operand } from './instructions.js';
import { f32x4 } from './instructions.js';

/** Writes the code of one kind of kernel. It returns false, before it has written any, for one that it leaves to the interpreter. */
export type KernelWriter<Spec = never> = (spec: Spec, code: Assembler) => boolean;

/** A kernel's code, which kernels of other sizes share. */
interface Compiled {
  readonly module: WebAssembly.Module;
  readonly imports: readonly Import[];
  /** Its function on the present heap. */
  bound?: { readonly heap: number; readonly run: () => void };
}

/** A kernel's code and arguments. */
interface Prepared {
  readonly compiled: Compiled;
  readonly words: Int32Array;
  readonly blanks: readonly Blank[];
  readonly scratchBytes: number;
}

/** The arguments must fit the heap's first page. */
const MOST_WORDS = 16000;

/** A module from `bytes`, or nothing where the engine lacks an instruction or a content security policy forbids it. */
function tryToCompile(bytes: readonly number[]): WebAssembly.Module | undefined {
  try {
    return new WebAssembly.Module(Uint8Array.from(bytes));
  } catch {
    return undefined;
  }
}

function supports(instruction: (...operands: Operand[]) => Operand, count: number): boolean {
  const code = new Assembler([], false);
  code.vector(instruction(...upTo(count).map(() => code.constant(0))));
  return !!tryToCompile(code.finish());
}

/** A short text for some bytes, to keep their module under. */
function spell(bytes: readonly number[]): string {
  let text = '';
  for (let i = 0; i < bytes.length; i += 4096) text += String.fromCharCode(...bytes.slice(i, i + 4096));
  return text;
}

const addressOf = ({ block }: Storage): number => (block as HostBlock).address;

/** See the file's header. */
export class WasmCompiler implements Compiler {
  private features: { readonly vectors: boolean; readonly fusedProducts: boolean } | undefined;
  private heap: Heap | undefined;
  private heaps = 0;
  private readonly prepared = new WeakMap<Kernel, Prepared | undefined>();
  private readonly modules = new RecentlyUsed<string, Compiled>(CACHED_KERNELS);
  private badIndices: BadIndices = new Map();

  /** `writers` are by the names of the primitives. */
  constructor(private readonly writers: Readonly<Record<string, KernelWriter>>) {}

  reserve(storage: Storage): boolean {
    return !!this.openHeap()?.admit(storage);
  }

  run(
    { kernel, scalars }: KernelCall,
    inputs: readonly Storage[],
    outputs: readonly Storage[],
    keeps: boolean,
  ): BadIndices | undefined {
    const heap = this.openHeap();
    const prepared = heap && this.prepare(kernel);
    if (!heap || !prepared) return undefined;
    const { compiled, words, blanks, scratchBytes } = prepared;
    const operands = keeps
      ? inputs
      : inputs.map((input) => (input.block ? input : new Storage(input.dtype, input.size, input.host)));
    const scratch = scratchBytes ? new Storage('uint8', scratchBytes) : undefined;
    try {
      if (!this.makeResident(heap, operands.concat(outputs, scratch ?? []))) return undefined;
      const first = REPORT_BYTES / 4;
      heap.words.set(words, first);
      for (let i = 0; i < blanks.length; i++) {
        const { word, of, index, dtype } = blanks[i];
        if (of === 'scalar') heap.words[first + word] = wordOf(scalars[index], dtype as DType);
        else if (of === 'scratch') heap.words[first + word] = addressOf(scratch as Storage) + index;
        else heap.words[first + word] = addressOf((of === 'input' ? operands : outputs)[index]);
      }
      if (this.badIndices.size) this.badIndices = new Map();
      this.functionOf(compiled, heap)();
      return this.badIndices;
    } finally {
      scratch?.free();
      if (!keeps) for (const [i, operand] of operands.entries()) if (operand !== inputs[i]) operand.free();
    }
  }

  retire(): void {
    for (const storage of this.heap?.residents ?? []) storage.leaveBlock();
    this.heap = undefined;
    // Each function holds the memory.
    for (const compiled of this.modules.values()) compiled.bound = undefined;
  }

  private openHeap(): Heap | undefined {
    this.features ??= {
      vectors: typeof WebAssembly === 'object' && supports(f32x4.add, 2),
      fusedProducts: typeof WebAssembly === 'object' && supports(f32x4.relaxedMadd, 3),
    };
    if (this.features.vectors && !this.heap) {
      this.heap = new Heap();
      this.heaps++;
    }
    return this.heap;
  }

  private prepare(kernel: Kernel): Prepared | undefined {
    const known = this.prepared.get(kernel);
    if (known || this.prepared.has(kernel)) return known;
    const code = new Assembler(kernel.outputs, !!this.features?.fusedProducts);
    const write = this.writers[kernel.primitive.name] as KernelWriter<unknown> | undefined;
    let prepared: Prepared | undefined;
    if (write?.(kernel.spec, code) && code.words.length <= MOST_WORDS) {
      const { imports, words, blanks, scratchBytes } = code;
      const bytes = code.finish();
      const compiled = this.modules.get(imports + spell(bytes), () => ({
        module: new WebAssembly.Module(Uint8Array.from(bytes)),
        imports,
      }));
      prepared = { compiled, words: Int32Array.from(words), blanks, scratchBytes };
    }
    this.prepared.set(kernel, prepared);
    return prepared;
  }

  /** Gives each of `storages` a block. If the heap is full, the others move out to arrays of their own, oldest first. */
  private makeResident(heap: Heap, storages: readonly Storage[]): boolean {
    let bytes = 0;
    for (let i = 0; i < storages.length; i++) bytes += storages[i].bytes;
    if (bytes > MAX_HEAP_BYTES) return false;
    let others: Storage[] | undefined;
    for (let i = 0; i < storages.length; i++) {
      while (!storages[i].block && !heap.admit(storages[i])) {
        others ??= heap.residents.filter((other) => !storages.includes(other)).reverse();
        if (others.length === 0) return false;
        others.pop()?.leaveBlock();
      }
    }
    return true;
  }

  private functionOf(compiled: Compiled, { memory }: Heap): () => void {
    if (compiled.bound?.heap !== this.heaps) {
      const functions = compiled.imports.map((each) =>
        each === 'report'
          ? (index: number, count: number) => this.report(index, count)
          : implementationOf(...each)[0],
      );
      const { exports } = new WebAssembly.Instance(compiled.module, {
        m: { ...Object.fromEntries(functions.entries()), memory },
      });
      compiled.bound = { heap: this.heaps, run: exports.run as () => void };
    }
    return compiled.bound.run;
  }

  private report(check: number, count: number): void {
    const { words } = this.heap as Heap;
    for (let lane = 0; lane < 4; lane++) {
      if (words[lane] && words[4 + lane] >>> 0 > (this.badIndices.get(check)?.[0] ?? 0))
        this.badIndices.set(
          check,
          upTo(count).map((operand) => words[4 + 4 * operand + lane] >>> 0),
        );
    }
  }
}
