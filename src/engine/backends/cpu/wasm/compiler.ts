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
import type { Blank, Import, Report } from './assembler.js';
import { Assembler } from './assembler.js';
import { Heap } from './heap.js';
import type { Operand } from './instructions.js';
import { f32x4 } from './instructions.js';

/** Writes the code of one kind of kernel. It returns false, before it has written any, for one that it leaves to the interpreter. */
type KernelWriter<Spec = never> = (spec: Spec, code: Assembler) => boolean;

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
  readonly reports: readonly Report[];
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

const NO_BAD_INDICES: BadIndices = new Map();

/** The largest bad index of each check that has failed, with its witnesses. */
function badIndicesIn(words: Int32Array, reports: readonly Report[]): BadIndices {
  let found = NO_BAD_INDICES;
  for (let i = 0; i < reports.length; i++) {
    const { check, word, operands } = reports[i];
    let worst = word;
    for (let lane = word + 1; lane < word + 4; lane++)
      if (words[lane] >>> 0 > words[worst] >>> 0) worst = lane;
    if (words[worst])
      found = new Map(found).set(
        check,
        upTo(operands).map((operand) => words[worst + 4 * operand] >>> 0),
      );
  }
  return found;
}

/** See the file's header. */
export class WasmCompiler implements Compiler {
  private features: { readonly vectors: boolean; readonly fusedProducts: boolean } | undefined;
  private heap: Heap | undefined;
  private heaps = 0;
  private readonly prepared = new WeakMap<Kernel, Prepared | undefined>();
  private readonly modules = new RecentlyUsed<string, Compiled>(CACHED_KERNELS);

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
    const { compiled, words, blanks, reports, scratchBytes } = prepared;
    const operands = keeps
      ? inputs
      : inputs.map((input) => (input.block ? input : new Storage(input.dtype, input.size, input.host)));
    const scratch = scratchBytes ? new Storage('uint8', scratchBytes) : undefined;
    try {
      const hasRoom = heap.admitAll(operands) && heap.admitAll(outputs) && (!scratch || heap.admit(scratch));
      if (!hasRoom && !this.makeRoom(heap, operands.concat(outputs, scratch ?? []))) return undefined;
      const memory = heap.words;
      memory.set(words);
      for (let i = 0; i < blanks.length; i++) {
        const { word, of, index, dtype } = blanks[i];
        if (of === 'scalar') memory[word] = wordOf(scalars[index], dtype as DType);
        else if (of === 'scratch') memory[word] = addressOf(scratch as Storage) + index;
        else memory[word] = addressOf((of === 'input' ? operands : outputs)[index]);
      }
      this.functionOf(compiled, heap)();
      return badIndicesIn(memory, reports);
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
      const { imports, words, blanks, reports, scratchBytes } = code;
      const bytes = code.finish();
      const compiled = this.modules.get(imports + spell(bytes), () => ({
        module: new WebAssembly.Module(Uint8Array.from(bytes)),
        imports,
      }));
      prepared = { compiled, words: Int32Array.from(words), blanks, reports, scratchBytes };
    }
    this.prepared.set(kernel, prepared);
    return prepared;
  }

  /** Gives each of `storages` a block in a full heap. The others move out to arrays of their own, oldest first. */
  private makeRoom(heap: Heap, storages: readonly Storage[]): boolean {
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
      const functions = compiled.imports.map((each) => implementationOf(...each)[0]);
      const { exports } = new WebAssembly.Instance(compiled.module, {
        m: { ...Object.fromEntries(functions.entries()), memory },
      });
      compiled.bound = { heap: this.heaps, run: exports.run as () => void };
    }
    return compiled.bound.run;
  }
}
