/** The kernel that all elementwise primitives share: it writes a fused expression. Others use it for their copies. */

import type { RunsOnCpu } from '../../engine/backends/cpu/backend.js';
import type { RunsOnWebGpu } from '../../engine/backends/webgpu/launch.js';
import type { Layout } from '../../engine/basics/layout.js';
import type { Node } from '../../engine/graph/node.js';
import type { KernelBuilder, KernelDraft } from '../../engine/plan/kernel-builder.js';
import type { Store } from '../../engine/plan/program.js';
import { wholeOf } from '../../engine/plan/space.js';
import { runWrite } from './cpu.js';
import { launchWrite } from './webgpu.js';

/** Writes an expression, over one group of axes, into all or part of the output. */
export interface WriteSpec {
  readonly store: Store;
}

const writer: RunsOnWebGpu<unknown, WriteSpec> & RunsOnCpu<unknown, WriteSpec> = {
  name: 'map',
  webgpu: launchWrite,
  cpu: runWrite,
};

/** The kernel that writes `source` at `target`, by default in order. With several outputs it needs to know which. */
export function write(builder: KernelBuilder, source: Node, target?: Layout, output?: Node): KernelDraft {
  const store = { ...builder.load([source], wholeOf(source)), target: wholeOf(source, target).walk };
  return builder.finish<WriteSpec>(writer, writer.name, { store }, output && [output]);
}

/** The `kernels` of an elementwise primitive. */
export const writeItself = (node: Node, newKernel: () => KernelBuilder): KernelDraft[] => [
  write(newKernel(), node),
];
