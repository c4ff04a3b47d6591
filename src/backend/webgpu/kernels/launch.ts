/** Picks the way to run each kind of kernel. */
import { bytesOf } from '../../../core/dtype.js';
import { isContiguous } from '../../../core/layout.js';
import { sizeOf } from '../../../core/shape.js';
import type { CustomKernel, Kernel } from '../../../plan/kernel.js';
import type { Output } from '../codegen/functions.js';
import { type Launch, Shader } from '../codegen/shader.js';
import type { Target } from '../tuning.js';
import { launchCompact } from './compact.js';
import { launchMap } from './map.js';
import { launchMatMul } from './matmul.js';
import { launchReduce } from './reduce.js';
import { launchScan } from './scan.js';
import { launchScatter } from './scatter.js';
import { launchSearch } from './search.js';
import { launchSegments } from './segments.js';
import { launchSort } from './sort.js';
import { launchLoop } from './traced-loop.js';

/** Bytes to copy from the kernel's one input, or with no `from` to set to zero. */
export interface Transfer {
  readonly from?: number;
  readonly to: number;
  readonly bytes: number;
}

/** The buffer command that does the work of `kernel`, if it only copies or zeroes one stretch of whole words. */
export function transferFor(kernel: Kernel, { dtype }: Output): Transfer | undefined {
  if (kernel.kind !== 'map' || kernel.store.instructions.length > 1 || !isContiguous(kernel.store.target))
    return undefined;
  const [only] = kernel.store.instructions;
  const to = bytesOf(dtype, kernel.store.target.offset);
  const bytes = bytesOf(dtype, sizeOf(kernel.store.target.shape));
  if (to % 4 || bytes % 4) return undefined;
  if (only.kind === 'constant' && Object.is(only.value, 0)) return { to, bytes };
  if (only.kind !== 'load' || !isContiguous(only.address)) return undefined;
  const from = bytesOf(dtype, only.address.offset);
  return from % 4 ? undefined : { from, to, bytes };
}

/** The shaders of `kernel` in order, with their dispatches. They share one scratch space. */
export function launchFor(kernel: Exclude<Kernel, CustomKernel>, output: Output, target: Target): Launch[] {
  const shader = new Shader(target, kernel.inputs);
  switch (kernel.kind) {
    case 'map':
      return [launchMap(kernel, output, shader)];
    case 'reduce':
      return [launchReduce(kernel, output, shader)];
    case 'scan':
      return [launchScan(kernel, output, shader)];
    case 'scatter':
      return [launchScatter(kernel, output, shader)];
    case 'compact':
      return [launchCompact(kernel, output, shader)];
    case 'loop':
      return [launchLoop(kernel, output, shader)];
    case 'sort':
      return launchSort(kernel, output, target);
    case 'search':
      return [launchSearch(kernel, output, shader)];
    case 'matMul':
      return [launchMatMul(kernel, output, shader)];
    case 'segments':
      return [launchSegments(kernel, output, shader)];
  }
}

/** The number of dispatches. */
export const countPasses = (launches: readonly Launch[]): number =>
  launches.reduce((count, { passes }) => count + passes.length, 0);
