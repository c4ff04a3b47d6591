import { describeKernel, type KernelRecord } from '../backend/activity.js';
import { cpuBackend } from '../backend/cpu/backend.js';
import { attribute, show, showBytes, wrongType } from '../core/errors.js';
import { underlying } from '../graph/build.js';
import { plan } from '../plan/plan.js';
import { currentBackend } from '../runtime/backends.js';
import { handlesIn } from '../tensor/handle.js';

/** A kernel that has yet to run. */
export interface ExplainedKernel extends KernelRecord {
  /** Its shader, on the WebGPU backend. A plain buffer copy has none. */
  wgsl?: string;
}

function spell(
  { name, fused, dispatches, dtype, inputBytes, outputBytes, wgsl }: ExplainedKernel,
  i: number,
): string {
  const ops = fused.length ? ` (${fused.join(', ')})` : '';
  const heading = `// ${i + 1}. ${name}${ops}: ${showBytes(inputBytes)} in, ${showBytes(outputBytes)} of ${dtype} out, dispatches: ${dispatches}`;
  return wgsl ? `${heading}\n${wgsl}` : heading;
}

/**
 * The kernels that reading `x` would run, in order, without running them. As a string, the list is their shaders under
 * a heading each. `x` may be any kind of tensor, or a container. Await `ready` first, or they are the CPU backend's.
 */
export function explain(x: unknown): ExplainedKernel[] {
  try {
    const nodes = handlesIn(x).map(({ node }) => underlying(node));
    if (nodes.length === 0)
      throw wrongType(
        `expected a tensor, got ${show(x)}.${x instanceof Promise ? ' Did you forget to await it?' : ''}`,
      );
    const backend = currentBackend() ?? cpuBackend;
    const list = plan(nodes, backend.limits).steps.flatMap(({ node, kernels }) =>
      kernels.map(
        (kernel): ExplainedKernel => ({
          ...describeKernel(kernel, node, 0),
          ...backend.explain(kernel, node),
        }),
      ),
    );
    return Object.defineProperty(list, 'toString', { value: () => list.map(spell).join('\n\n') });
  } catch (error) {
    throw attribute('explain', error);
  }
}
