/**
 * From the nodes that are asked for to the kernels that compute them. Planning does not change the graph. A plan is kept
 * under the graph's structure, so a loop that repeats a graph plans it once.
 */

import { invalid } from '../basics/errors.js';
import { RecentlyUsed } from '../basics/recently-used.js';
import { CACHED_PLAN_NODES } from '../basics/tuning.js';
import { Node } from '../graph/node.js';
import type { KernelCall, Limits, Step } from './kernel.js';
import type { IndexCheck } from './program.js';
import { hasSignature, structureOf } from './structure.js';
import type { CallTemplate, ParamsSource, Positions, Template } from './template.js';
import { makeTemplate } from './template.js';

/** Steps in the order to run them. */
interface Plan {
  readonly steps: readonly Step[];
  /** The evaluated nodes that they read. */
  readonly sources: readonly Node[];
  /** The nodes that they compute without storing. */
  readonly fused: readonly Node[];
  /** The outputs that are no part of the graph. */
  readonly temporaries: readonly Node[];
  /** The source or output with the most bytes, if there is any. */
  readonly largest?: Node;
}

/** How many graphs have been planned afresh. */
export const planning = { plansMade: 0 };

const templates = new RecentlyUsed<number, Template>(
  CACHED_PLAN_NODES,
  ({ signature, steps }) => signature.nodes.length + 4 * steps.length,
);

const NONE: readonly never[] = [];

function nodesAt(nodes: readonly Node[], positions: Positions): readonly Node[] {
  if (positions.length === 0) return NONE;
  const found = [];
  for (let i = 0; i < positions.length; i++) found.push(nodes[positions[i]]);
  return found;
}

const paramsFrom = (nodes: readonly Node[], source: ParamsSource): unknown =>
  (typeof source === 'number' ? nodes[source] : source).params;

/** A constant of an extended dtype gives each of its words. */
function allParamsFrom(nodes: readonly Node[], sources: readonly ParamsSource[]): readonly unknown[] {
  if (sources.length === 0) return NONE;
  const all = [];
  for (let i = 0; i < sources.length; i++) {
    const params = paramsFrom(nodes, sources[i]);
    if (Array.isArray(params)) all.push(...params);
    else all.push(params);
  }
  return all;
}

const bindCall = (call: CallTemplate, nodes: readonly Node[], outputs: readonly Node[]): KernelCall => ({
  kernel: call.kernel,
  inputs: nodesAt(nodes, call.inputs),
  outputs: call.outputs ? nodesAt(nodes, call.outputs) : outputs,
  scalars: allParamsFrom(nodes, call.scalars) as readonly number[],
  checks: allParamsFrom(nodes, call.checks) as readonly IndexCheck[],
  params: paramsFrom(nodes, call.params),
});

function bind(template: Template, given: readonly Node[]): Plan {
  const temporaries = template.temporaries.map(({ shape, dtype }) => new Node(shape, dtype));
  const nodes = temporaries.length ? given.concat(temporaries) : given;
  const steps = template.steps.map((step): Step => {
    const outputs = nodesAt(nodes, step.outputs);
    const calls = [];
    for (let i = 0; i < step.calls.length; i++) calls.push(bindCall(step.calls[i], nodes, outputs));
    return {
      name: step.name,
      outputs,
      calls,
      bases: nodesAt(nodes, step.bases),
      spent: nodesAt(nodes, step.spent),
    };
  });
  return {
    steps,
    sources: nodesAt(nodes, template.sources),
    fused: nodesAt(nodes, template.fused),
    temporaries,
    largest: nodes[template.largest],
  };
}

/** Plans the evaluation of `nodes`. */
export function plan(nodes: readonly Node[], limits: Limits): Plan {
  if (nodes.some((node) => node.isSymbolic)) {
    throw invalid('inside a function that is being traced, the arguments have no values to read.');
  }
  const roots = nodes.filter((node) => !node.storage);
  if (roots.length === 0) return { steps: NONE, sources: NONE, fused: NONE, temporaries: NONE };
  const graph = structureOf(roots);
  const template = templates.get(
    graph.hash + limits.maxInputs,
    () => {
      planning.plansMade++;
      return makeTemplate(graph, limits);
    },
    (known) => known.limits === limits && hasSignature(graph, known.signature),
  );
  return bind(template, graph.nodes);
}
