import { describeKernel, type KernelRecord } from '../../engine/backends/activity.js';
import { cpuBackend } from '../../engine/backends/cpu/backend.js';
import { attribute, show, showBytes, wrongType } from '../../engine/basics/errors.js';
import { underlying } from '../../engine/graph/node.js';
import { plan } from '../../engine/plan/plan.js';
import { currentBackend } from '../../engine/runtime/backends.js';
import { handlesIn } from '../../engine/tensor/handle.js';

/** A kernel that has yet to run. */
export interface ExplainedKernel extends KernelRecord {
  /** Its shader, on the WebGPU backend. A plain buffer copy has none. */
  wgsl?: string;
  /** What is worth knowing about its speed, if anything. */
  note?: string;
}

function spell(
  { name, fused, dispatches, dtype, inputBytes, outputBytes, wgsl, note }: ExplainedKernel,
  i: number,
): string {
  const ops = fused.length ? ` (${fused.join(', ')})` : '';
  const heading = `// ${i + 1}. ${name}${ops}: ${showBytes(inputBytes)} in, ${showBytes(outputBytes)} of ${dtype} out, dispatches: ${dispatches}`;
  return [heading, note && `// ${note}`, wgsl].filter(Boolean).join('\n');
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
    const list = plan(nodes, backend.limits).steps.flatMap(({ calls }) =>
      calls.map((call): ExplainedKernel => ({ ...describeKernel(call.kernel, 0), ...backend.explain(call) })),
    );
    return Object.defineProperty(list, 'toString', { value: () => list.map(spell).join('\n\n') });
  } catch (error) {
    throw attribute('explain', error);
  }
}
