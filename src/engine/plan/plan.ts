/**
 * From the nodes that are asked for to the kernels that compute them. Planning does not change the graph. A plan is kept
 * under the graph's structure, with positions in the place of nodes, so a loop that repeats a graph plans it once.
 */

import { invalid } from '../basics/errors.js';
import { RecentlyUsed } from '../basics/recently-used.js';
import { CACHED_PLAN_SIZE } from '../basics/tuning.js';
import type { Node } from '../graph/node.js';
import { fuse } from './fusion.js';
import type { Kernel, Limits, Step } from './kernel.js';
import type { KernelDraft } from './kernel-builder.js';
import { KernelBuilder } from './kernel-builder.js';
import type { IndexCheck } from './program.js';
import { plannable } from './rules.js';
import type { Structure } from './structure.js';
import { structureOf } from './structure.js';

/** Steps in the order to run them, and the nodes that they compute without storing. */
export interface Plan {
  readonly steps: readonly Step[];
  readonly fused: readonly Node[];
}

interface Template {
  readonly description: readonly unknown[];
  /** The plan for the nodes of a graph with that description. */
  readonly bind: (nodes: readonly Node[]) => Plan;
}

type Positions = readonly number[];

interface StepTemplate {
  readonly core: number;
  readonly outputs: Positions;
  readonly bases: Positions;
  readonly calls: readonly ({ readonly kernel: Kernel } & Record<
    Exclude<keyof KernelDraft, 'kernel'>,
    Positions
  >)[];
}

/** How many graphs have been planned afresh. */
export const planning = { plansMade: 0 };

const templates = new RecentlyUsed<number, Template>(
  CACHED_PLAN_SIZE,
  ({ description }) => description.length,
);

// Not a closure inside `makeTemplate`, which would keep the first graph's nodes as long as the template.
const binder =
  (steps: readonly StepTemplate[], fused: Positions) =>
  (nodes: readonly Node[]): Plan => {
    const at = (positions: Positions): Node[] => positions.map((position) => nodes[position]);
    return {
      steps: steps.map(({ core, outputs, bases, calls }) => ({
        outputs: at(outputs),
        bases: at(bases),
        calls: calls.map((call) => ({
          kernel: call.kernel,
          inputs: at(call.inputs),
          outputs: at(call.outputs),
          scalars: call.scalars.map((position) => nodes[position].params as number),
          checks: call.checks.map((position) => nodes[position].params as IndexCheck),
          params: nodes[core].params,
        })),
      })),
      fused: at(fused),
    };
  };

function makeTemplate(graph: Structure, roots: readonly Node[], limits: Limits): Template {
  planning.plansMade++;
  const { stored, epilogueOf, fused } = fuse(graph.nodes.slice(0, graph.pendingCount), roots, limits);
  const buffered = new Set(stored.flatMap((node) => node.siblings ?? node));
  const positionsOf = (nodes: readonly Node[]): Positions => nodes.map(({ position }) => position);
  const steps = stored.map((root): StepTemplate => {
    const isStored = (node: Node): boolean => node !== root && (!!node.storage || buffered.has(node));
    const core = epilogueOf.get(root) ?? root;
    const { fusion, kernels } = plannable(core);
    const outputs = root.siblings ?? [root];
    const drafts = outputs.some(({ size }) => size)
      ? kernels(core, () => new KernelBuilder(root, core, isStored))
      : [];
    return {
      core: positionsOf([core])[0],
      outputs: positionsOf(outputs),
      bases: positionsOf((fusion.kind === 'algorithm' && fusion.bases?.(core)) || []),
      calls: drafts.map((draft) => ({
        kernel: draft.kernel,
        inputs: positionsOf(draft.inputs),
        outputs: positionsOf(draft.outputs),
        scalars: positionsOf(draft.scalars),
        checks: positionsOf(draft.checks),
      })),
    };
  });
  return { description: graph.description, bind: binder(steps, positionsOf(fused)) };
}

/** Plans the evaluation of `nodes`. */
export function plan(nodes: readonly Node[], limits: Limits): Plan {
  if (nodes.some((node) => node.isSymbolic)) {
    throw invalid('inside a function that is being traced, the arguments have no values to read.');
  }
  const roots = nodes.filter((node) => !node.storage);
  if (roots.length === 0) return { steps: [], fused: [] };
  const graph = structureOf(roots, limits);
  const matches = ({ description }: Template): boolean =>
    description.length === graph.description.length &&
    description.every((item, i) => item === graph.description[i]);
  return templates.get(graph.hash, () => makeTemplate(graph, roots, limits), matches).bind(graph.nodes);
}
