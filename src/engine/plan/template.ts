/** A plan with positions in the place of nodes, which serves every graph of one structure. */

import type { Node, ValueType } from '../graph/node.js';
import { underlying } from '../graph/node.js';
import { fuse } from './fusion.js';
import type { Kernel, Limits } from './kernel.js';
import { KernelBuilder } from './kernel-builder.js';
import { lower } from './lowering.js';
import { plannable } from './rules.js';
import type { Signature, Structure } from './structure.js';
import { signatureOf } from './structure.js';

/** Positions among the graph's nodes, and after those among the plan's temporaries. */
export type Positions = readonly number[];

/** The position of the node whose params a call takes, or the params themselves if they come from an expansion. */
export type ParamsSource = number | { readonly params: unknown };

/** A `KernelCall` with no nodes. */
export interface CallTemplate {
  readonly kernel: Kernel;
  readonly inputs: Positions;
  /** None if it writes all of its step's outputs. */
  readonly outputs: Positions | undefined;
  readonly scalars: readonly ParamsSource[];
  readonly checks: readonly ParamsSource[];
  readonly params: ParamsSource;
}

/** A `Step` with no nodes. */
interface StepTemplate {
  readonly name: string;
  readonly outputs: Positions;
  readonly calls: readonly CallTemplate[];
  bases: Positions;
  readonly spent: number[];
}

/** See the file's header. */
export interface Template {
  readonly signature: Signature;
  readonly limits: Limits;
  readonly temporaries: readonly ValueType[];
  readonly steps: readonly StepTemplate[];
  readonly sources: Positions;
  readonly fused: Positions;
  /** The source or output with the most bytes. */
  readonly largest: number;
}

const readsOf = ({ calls }: StepTemplate): number[] => calls.flatMap(({ inputs }) => inputs);

/** Has each temporary freed by the last step that reads it. That step may also take it as a base, if only to copy it. */
function settleTemporaries(steps: readonly StepTemplate[], first: number): void {
  const lastReaders = new Map<number, StepTemplate>();
  for (const step of steps)
    for (const position of [...step.outputs, ...readsOf(step)])
      if (position >= first) lastReaders.set(position, step);
  for (const [position, step] of lastReaders) step.spent.push(position);
  for (const step of steps) {
    const isFree = (base: number): boolean =>
      (base < first || step.spent.includes(base)) &&
      readsOf(step).filter((read) => read === base).length <= 1;
    if (!step.bases.every(isFree)) step.bases = [];
  }
}

/** Plans the graph that was listed last. */
export function makeTemplate(graph: Structure, limits: Limits): Template {
  const signature = signatureOf(graph);
  const { nodes, roots, originalOf, isCopy } = lower(
    signature.pending.map((position) => graph.nodes[position]),
    graph.nodes.slice(0, graph.rootCount),
    limits,
  );
  const { stored, epilogueOf, fused } = fuse(nodes, roots, limits);
  const buffered = new Set(stored.flatMap((node) => node.siblings ?? node));
  const temporaries = [...buffered].filter((node) => !originalOf(node));
  const slots = [...graph.nodes, ...temporaries];
  const positions = new Map(slots.map((node, position) => [node, position]));
  const positionOf = (node: Node): number => positions.get(originalOf(node) ?? node) as number;
  const paramsOf = (node: Node): ParamsSource => (isCopy(node) ? positionOf(node) : { params: node.params });

  const basesOf = (core: Node): Positions => {
    const { fusion } = plannable(core);
    const basesFor = fusion.kind === 'algorithm' && fusion.bases;
    if (!basesFor) return [];
    const original = originalOf(core);
    if (original?.primitive === core.primitive)
      return basesFor(original).map((base) => positions.get(base) as number);
    // The references to a node of the graph do not say whether an expansion will read it again.
    const bases = basesFor(core).map(underlying);
    return bases.every((base) => temporaries.includes(base)) ? bases.map(positionOf) : [];
  };

  const steps = stored.map((root): StepTemplate => {
    const isStored = (node: Node): boolean => node !== root && (!!node.storage || buffered.has(node));
    const core = epilogueOf.get(root) ?? root;
    const outputs = root.siblings ?? [root];
    const drafts = outputs.some(({ size }) => size)
      ? plannable(core).kernels(core, () => new KernelBuilder(root, core, isStored))
      : [];
    return {
      name: (originalOf(root) ?? root).primitive.name,
      outputs: outputs.map(positionOf),
      calls: drafts.map((draft) => ({
        kernel: draft.kernel,
        inputs: draft.inputs.map(positionOf),
        outputs: draft.outputs.length < outputs.length ? draft.outputs.map(positionOf) : undefined,
        scalars: draft.scalars.map(paramsOf),
        checks: draft.checks.map(paramsOf),
        params: paramsOf(core),
      })),
      bases: basesOf(core),
      spent: [],
    };
  });
  settleTemporaries(steps, graph.nodes.length);
  const sources = [...new Set(steps.flatMap(readsOf))].filter((position) => slots[position].storage);
  const bySize = [...sources, ...steps.flatMap(({ outputs }) => outputs)].sort(
    (a, b) => slots[b].bytes - slots[a].bytes,
  );
  return {
    signature,
    limits,
    temporaries: temporaries.map(({ shape, dtype }) => ({ shape, dtype })),
    steps,
    sources,
    fused: fused.filter(originalOf).map(positionOf),
    largest: bySize[0],
  };
}
