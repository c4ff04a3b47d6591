/**
 * Puts their expansions in the place of composite nodes, in a copy of the graph that lives only while it is planned. A composite is
 * one node to the user's loop however many kernels it takes, and may expand differently for each backend.
 */
import { byAge, Node, siblingsOf, touchesExtended, underlying } from '../graph/node.js';
import { extensionCode } from './extension.js';
import type { Limits } from './kernel.js';
import type { Expansion } from './rules.js';
import { plannable } from './rules.js';

/** A graph with no composites. */
interface Lowered {
  /** Its unevaluated nodes, oldest first. */
  readonly nodes: readonly Node[];
  readonly roots: readonly Node[];
  /** The given node that has the same values, if there is one. The others are temporary. */
  originalOf(node: Node): Node | undefined;
  /** Whether it has the same recipe too. */
  isCopy(node: Node): boolean;
}

/** The unevaluated nodes under `roots` that are not `known`, oldest first. */
function pendingUnder(roots: readonly Node[], known?: ReadonlyMap<Node, Node>): Node[] {
  const isNew = (node: Node): boolean => !node.storage && !known?.has(node);
  const found = new Set(roots.filter(isNew));
  for (const { inputs, siblings = [] } of found)
    for (const node of [...inputs, ...siblings]) if (isNew(node)) found.add(node);
  return [...found].sort(byAge);
}

/** Lowers the graph of the unevaluated `nodes`, which come oldest first. */
export function lower(nodes: readonly Node[], roots: readonly Node[], limits: Limits): Lowered {
  const expansionOf = (node: Node): Expansion | undefined =>
    plannable(node).expansion?.(node, limits) ??
    (touchesExtended(node) ? extensionCode().expansionOf(node) : undefined);
  for (const node of nodes) if (touchesExtended(node)) extensionCode().check(node, limits);
  if (!nodes.some(expansionOf)) return { nodes, roots, originalOf: (node) => node, isCopy: () => true };

  const twins = new Map<Node, Node>();
  const twinOf = (node: Node): Node => twins.get(node) ?? node;
  const rewrite = (node: Node): void => {
    if (twins.has(node)) return;
    const { shape, dtype, primitive, params, siblings } = node;
    const inputs = node.inputs.map(twinOf);
    const result = expansionOf(node)?.(inputs);
    if (result) pendingUnder([result], twins).forEach(rewrite);
    const made = result
      ? [twinOf(result)]
      : siblings
        ? siblingsOf(siblings, primitive, params, inputs)
        : [new Node(shape, dtype, primitive, params, inputs)];
    for (const [i, twin] of made.entries()) twins.set(siblings?.[i] ?? node, twin).set(twin, twin);
  };
  nodes.forEach(rewrite);

  const originals = new Map<Node, Node>();
  const holderOf = new Map<Node, Node>();
  for (const node of nodes) {
    const twin = twinOf(node);
    // An expansion that ends by reshaping a node of its own needs no copy of that.
    const source = expansionOf(node) ? underlying(twin) : twin;
    const holder = source.storage || originals.has(source) ? twin : source;
    holder.wasFused = node.wasFused;
    originals.set(holder, node);
    holderOf.set(node, holder);
  }
  const lowered = roots.map((root) => holderOf.get(root) as Node);
  const originalOf = (node: Node): Node | undefined => (node.storage ? node : originals.get(node));
  return {
    nodes: pendingUnder(lowered),
    roots: lowered,
    originalOf,
    isCopy: (node) => originals.has(node) && !expansionOf(originals.get(node) as Node),
  };
}
