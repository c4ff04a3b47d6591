/** Running counts of the backends' work, from which `profile` takes differences. */
import type { DType } from '../core/dtype.js';
import type { Storage } from '../graph/storage.js';
import type { Kernel, Program } from '../plan/kernel.js';

/** One kernel that ran. */
export interface KernelRecord {
  /** The algorithm, such as `map`, `reduce sum` or `scan affine`. */
  name: string;
  /** The elementwise ops fused into it, in order. */
  fused: string[];
  /** Its dispatches: several for an algorithm with passes, none for a plain buffer copy. */
  dispatches: number;
  /** The dtype of its output. */
  dtype: DType;
  /** The bytes of the buffers that it reads. */
  inputBytes: number;
  /** The bytes of the buffer that it writes to. */
  outputBytes: number;
  /** Its time on the GPU in milliseconds, where the adapter has timestamps. A browser may round them to 0.1 ms. */
  gpuMs?: number;
}

/** Totals since the library was loaded. */
export const activity = {
  dispatches: 0,
  submits: 0,
  bytesUploaded: 0,
  bytesDownloaded: 0,
  pipelinesCompiled: 0,
};

/** The lists of the profiles under way. */
export const kernelLogs = new Set<KernelRecord[]>();

function nameOf(kernel: Kernel): string {
  if ('reducer' in kernel) return `reduce ${kernel.reducer}`;
  if ('rule' in kernel) return `scan ${kernel.rule.scanner}`;
  if ('call' in kernel) return kernel.call.shader.name;
  if ('mode' in kernel) return `scatter ${kernel.mode}`;
  return 'combiner' in kernel ? `segments ${kernel.combiner}` : kernel.kind;
}

/** What there is to say about a kernel before it runs. */
export function describeKernel(
  kernel: Kernel,
  output: Pick<Storage, 'dtype' | 'bytes'>,
  dispatches: number,
): KernelRecord {
  const programs = Object.values(kernel).filter((part): part is Program => !!part.instructions);
  return {
    name: nameOf(kernel),
    fused: programs.flatMap(({ instructions }) =>
      instructions.flatMap((step) => (step.kind === 'apply' ? [step.op] : [])),
    ),
    dispatches,
    dtype: output.dtype,
    inputBytes: kernel.inputs.reduce((sum, input) => sum + input.bytes, 0),
    outputBytes: output.bytes,
  };
}

/** Counts a kernel, and logs it for any profile under way. */
export function recordKernel(kernel: Kernel, output: Storage, dispatches: number): KernelRecord | undefined {
  activity.dispatches += dispatches;
  if (kernelLogs.size === 0) return undefined;
  const record = describeKernel(kernel, output, dispatches);
  for (const log of kernelLogs) log.push(record);
  return record;
}
