/** The CPU backend: the same kernels in host memory. They are compiled where that is allowed, and else interpreted. */

import type { TypedArray } from '../../basics/dtype.js';
import { allocate } from '../../basics/dtype.js';
import type { Operation } from '../../graph/primitive.js';
import type { Storage } from '../../graph/storage.js';
import type { KernelCall } from '../../plan/kernel.js';
import { recordKernel } from '../activity.js';
import type { Backend } from '../backend.js';
import type { BadIndices, Context } from './evaluator.js';

/** The CPU backend's part of a primitive. */
export interface RunsOnCpu<Params = unknown, Spec = unknown> extends Operation<Params> {
  /** Interprets one of its kernels. */
  cpu(spec: Spec, context: Context<Params>): void;
  /** For a primitive that runs a user's function: whether a node with these params has none. */
  needsDevice?(params: Params): boolean;
}

/** Runs kernels faster than the interpreter, in a memory of its own. */
export interface Compiler {
  /** Gives `storage` a block of that memory, if there is room. */
  reserve(storage: Storage): boolean;
  /** Runs a call if it can, and returns its failed checks. Unless it `keeps` the inputs in its memory, it takes copies. */
  run(
    call: KernelCall,
    inputs: readonly Storage[],
    outputs: readonly Storage[],
    keeps: boolean,
  ): BadIndices | undefined;
  /** Moves every storage out, and lets go of the memory. */
  retire(): void;
}

/** The compiler once its code is loaded, and the way to load it. It knows primitives, so the entries provide it. */
export const compilation: { compiler?: Compiler; load?: () => Promise<unknown> } = {};

/** Whether the CPU can run `call`. */
export const canRunOnHost = ({ kernel, params }: KernelCall): boolean =>
  !(kernel.primitive as RunsOnCpu).needsDevice?.(params);

function interpret(
  { kernel, scalars, params }: KernelCall,
  inputs: readonly Storage[],
  outputs: readonly Storage[],
): BadIndices {
  const primitive = kernel.primitive as RunsOnCpu;
  // A user's function may keep its arrays, or make the compiler's memory grow under them.
  if (primitive.needsDevice) for (const storage of [...inputs, ...outputs]) storage.leaveBlock();
  for (const output of outputs) output.host ??= allocate(output.dtype, output.size);
  const arraysOf = (storages: readonly Storage[]): TypedArray[] =>
    storages.map(({ host }) => host as TypedArray);
  const badIndices: BadIndices = new Map();
  primitive.cpu(kernel.spec, {
    inputs: arraysOf(inputs),
    outputs: arraysOf(outputs),
    scalars,
    params,
    badIndices,
    registersTaken: 0,
  });
  return badIndices;
}

function errorIn(storages: readonly Storage[]): Error | undefined {
  for (let i = 0; i < storages.length; i++) if (storages[i].error) return storages[i].error;
  return undefined;
}

/** A bad index reads as 0, which can make a later check fail too; the first is the cause. */
function firstFailure({ checks }: KernelCall, badIndices: BadIndices): Error | undefined {
  if (badIndices.size === 0) return undefined;
  const first = Math.min(...badIndices.keys());
  const [bits, ...witnesses] = badIndices.get(first) as number[];
  return checks[first].errorFor(bits, witnesses);
}

/** Runs one call on storages whose values are on the host. If it is done `aside` of another backend, the inputs stay where they are. */
export function runOnHost(
  call: KernelCall,
  inputs: readonly Storage[],
  outputs: readonly Storage[],
  aside = false,
): void {
  const error =
    errorIn(outputs) ??
    errorIn(inputs) ??
    firstFailure(
      call,
      compilation.compiler?.run(call, inputs, outputs, !aside) ?? interpret(call, inputs, outputs),
    );
  if (error) for (const output of outputs) output.error ??= error;
}

/** The CPU backend. */
export const cpuBackend: Backend = {
  name: 'cpu',
  limits: { maxInputs: 32, maxBytes: 0x100000000, isSerial: true, hasDoubles: true },
  pooledBytes: 0,
  isSynchronous: true,
  reserve: (storage) => !!compilation.compiler?.reserve(storage),
  begin: () => ({
    run(call, inputs, outputs) {
      recordKernel(call.kernel, 1);
      runOnHost(call, inputs, outputs);
    },
    finish: async (reads) => reads.map(({ host, error }) => (error ? undefined : host?.slice())),
  }),
  explain: () => ({ dispatches: 1 }),
  idle: async () => {},
  retire: async () => compilation.compiler?.retire(),
};

/** The CPU backend, with its compiler loaded. If that cannot be fetched, the interpreter does the work. */
export async function openCpu(): Promise<Backend> {
  if (!compilation.compiler) await compilation.load?.().catch(() => {});
  return cpuBackend;
}
