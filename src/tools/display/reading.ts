/** A display is written once, as a generator that asks for values. It is run with waiting, or without. */

import { cpuBackend } from '../../engine/backends/cpu/backend.js';
import type { TypedArray } from '../../engine/basics/dtype.js';
import { attribute } from '../../engine/basics/errors.js';
import { flattenValues } from '../../engine/basics/host-values.js';
import { type Node, release, retain } from '../../engine/graph/node.js';
import { extension } from '../../engine/plan/extension.js';
import { plan } from '../../engine/plan/plan.js';
import { read, readNow } from '../../engine/runtime/read.js';
import { handlesIn } from '../../engine/tensor/handle.js';
import { Tensor } from '../../engine/tensor/tensor.js';
import { hostNode } from '../../ops/operands.js';
import { primitiveOf } from '../../primitives/primitive.js';
import { type AnyTensor, type AnyTensorLike, isAnyTensor } from './subject.js';

/** Yields nodes and is resumed with the words of their values. It takes every node that it needs from its tensor before it yields. */
export type Reading<T> = Generator<readonly Node[], T, TypedArray[]>;

/** The most pending nodes, and operations on elements, that are worth stalling a `console.log` for. */
const MAX_NODES = 4096;
const MAX_WORK = 2 ** 24;

/** Runs a reading of `given` as the op `op`. The user may dispose the tensor, or write to it, meanwhile. */
export async function readAs<T>(
  op: string,
  given: AnyTensorLike,
  begin: (x: AnyTensor) => Reading<T>,
): Promise<T> {
  let held: Node[] = [];
  try {
    const x = isAnyTensor(given) ? given : new Tensor(hostNode(flattenValues(given)));
    held = handlesIn(x)
      .map(({ node }) => node)
      .map(retain);
    const reading = begin(x);
    let next: IteratorResult<readonly Node[], T>;
    try {
      next = reading.next();
    } finally {
      if (x !== given) x.dispose();
    }
    while (!next.done) next = reading.next(await read(next.value));
    return next.value;
  } catch (error) {
    throw attribute(op, error);
  } finally {
    held.forEach(release);
  }
}

/** Roughly how many operations on elements the CPU would spend on `root`. */
function workFor(root: Node): number {
  const pending = new Set([root]);
  for (const { inputs } of pending) {
    for (const input of inputs) if (!input.storage) pending.add(input);
    if (pending.size > MAX_NODES) return Infinity;
  }
  // A node with a buffer is computed whole. A fused one is computed only where its user looks.
  const wanted = new Map(
    plan([root], cpuBackend.limits).steps.flatMap(({ outputs }) => outputs.map((node) => [node, node.size])),
  );
  let work = 0;
  for (const node of [...pending].sort((a, b) => b.id - a.id)) {
    const { inputs } = node;
    const fuses = !!node.storage || primitiveOf(node).fusion.kind === 'elementwise';
    const count = fuses ? (wanted.get(node) ?? 0) : node.size;
    work += fuses ? count : count * primitiveOf(node).cost(node);
    for (const input of inputs) {
      wanted.set(input, Math.max(wanted.get(input) ?? 0, fuses ? count : input.size));
      if (!fuses && input.storage) work += input.size;
    }
  }
  return work;
}

/** Runs a reading on the CPU. It gives nothing if that needs values from the device, or much work. */
export function readAtOnce<T>(reading: Reading<T>): T | undefined {
  let budget = MAX_WORK;
  let next = reading.next();
  while (!next.done) {
    if (extension.loading) return undefined;
    for (const node of next.value) budget -= workFor(node);
    if (budget < 0) return undefined;
    const values = next.value.map(readNow);
    if (values.includes(undefined)) return undefined;
    next = reading.next(values as TypedArray[]);
  }
  return next.value;
}
