/** The CPU backend: the same kernels on typed arrays, interpreted, so that it needs no `eval`. */

import type { TypedArray } from '../../basics/dtype.js';
import { allocate } from '../../basics/dtype.js';
import type { Operation } from '../../graph/primitive.js';
import type { Storage } from '../../graph/storage.js';
import type { KernelCall } from '../../plan/kernel.js';
import { recordKernel } from '../activity.js';
import type { Backend } from '../backend.js';
import type { Context } from './evaluator.js';

/** The CPU backend's part of a primitive. */
export interface RunsOnCpu<Params = unknown, Spec = unknown> extends Operation<Params> {
  /** Runs one of its kernels. */
  cpu(spec: Spec, context: Context<Params>): void;
  /** Whether a node with these params has no CPU kernel after all. */
  needsDevice?(params: Params): boolean;
}

/** Whether the CPU can run `call`. */
export const canRunOnHost = ({ kernel, params }: KernelCall): boolean =>
  !(kernel.primitive as RunsOnCpu).needsDevice?.(params);

/** Runs one call on storages whose values are on the host. */
export function runOnHost(call: KernelCall, inputs: readonly Storage[], outputs: readonly Storage[]): void {
  const { kernel, scalars, checks, params } = call;
  let error = [...outputs, ...inputs].find((storage) => storage.error)?.error;
  if (!error) {
    for (const output of outputs) output.host ??= allocate(output.dtype, output.size);
    const [inputArrays, outputArrays] = [inputs, outputs].map((list) =>
      list.map(({ host }) => host as TypedArray),
    );
    const context: Context = {
      inputs: inputArrays,
      outputs: outputArrays,
      scalars,
      params,
      badIndices: new Map(),
      registersTaken: 0,
    };
    (kernel.primitive as RunsOnCpu).cpu(kernel.spec, context);
    // A bad index reads as 0, which can make a later check fail too; the first is the cause.
    for (const [index, [bits, ...witnesses]] of context.badIndices)
      error ??= checks[index].errorFor(bits, witnesses);
  }
  for (const output of outputs) output.error ??= error;
}

/** The CPU backend. It has no state. */
export const cpuBackend: Backend = {
  name: 'cpu',
  limits: { maxInputs: 32, maxBytes: 0x100000000 },
  pooledBytes: 0,
  isSynchronous: true,
  begin: () => ({
    run(call, inputs, outputs) {
      recordKernel(call.kernel, 1);
      runOnHost(call, inputs, outputs);
    },
    finish: async (reads) => reads.map(({ host, error }) => (error ? undefined : host?.slice())),
  }),
  explain: () => ({ dispatches: 1 }),
  idle: async () => {},
  retire: async () => {},
};
