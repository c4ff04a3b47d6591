/** The CPU backend: the same kernels on typed arrays, interpreted, so that it needs no `eval`. */
import { allocate, type TypedArray } from '../../core/dtype.js';
import type { Storage } from '../../graph/storage.js';
import type { Kernel } from '../../plan/kernel.js';
import { recordKernel } from '../activity.js';
import type { Backend } from '../backend.js';
import { runCompact } from './compact.js';
import { type Context, Evaluator } from './evaluator.js';
import { runMatMul } from './matmul.js';
import { runReduce } from './reduce.js';
import { runScan } from './scan.js';
import { runScatter } from './scatter.js';
import { runSearch } from './search.js';
import { runSegments } from './segments.js';
import { runSort } from './sort.js';
import { runLoop } from './traced-loop.js';

function execute(kernel: Kernel, context: Context): void {
  switch (kernel.kind) {
    case 'map':
      new Evaluator(kernel.store, context).runAll();
      break;
    case 'reduce':
      runReduce(kernel, context);
      break;
    case 'scan':
      runScan(kernel, context);
      break;
    case 'scatter':
      runScatter(kernel, context);
      break;
    case 'compact':
      runCompact(kernel, context);
      break;
    case 'loop':
      runLoop(kernel, context);
      break;
    case 'sort':
      runSort(kernel, context);
      break;
    case 'search':
      runSearch(kernel, context);
      break;
    case 'matMul':
      runMatMul(kernel, context);
      break;
    case 'segments':
      runSegments(kernel, context);
      break;
    case 'custom': {
      const { runOnHost: twin, shader } = kernel.call;
      if (!twin)
        throw new Error(
          `${shader.name}: the CPU backend cannot run a shader. Give the kernel a cpu function.`,
        );
      twin(context.inputs, context.output);
    }
  }
}

/** Runs one kernel on storages whose values are on the host. */
export function runOnHost(kernel: Kernel, inputs: readonly Storage[], output: Storage): void {
  output.error ??= inputs.find(({ error }) => error)?.error;
  if (output.error) return;
  output.host ??= allocate(output.dtype, output.size);
  const context: Context = {
    inputs: inputs.map(({ host }) => host as TypedArray),
    output: output.host,
    badIndices: new Map(),
    registersTaken: 0,
  };
  execute(kernel, context);
  // A bad index reads as 0, which can make a later check fail too; the first is the cause.
  for (const [check, [bits, ...witnesses]] of context.badIndices)
    output.error ??= check.errorFor(bits, witnesses);
}

/** The CPU backend. It has no state. */
export const cpuBackend: Backend = {
  name: 'cpu',
  limits: { maxInputs: 32, maxBytes: 2 ** 32 },
  pooledBytes: 0,
  begin: () => ({
    run(kernel, inputs, output) {
      recordKernel(kernel, output, 1);
      runOnHost(kernel, inputs, output);
    },
    finish: async (reads) => reads.map(({ host, error }) => (error ? undefined : host?.slice())),
  }),
  explain: () => ({ dispatches: 1 }),
  idle: async () => {},
  retire: async () => {},
};
