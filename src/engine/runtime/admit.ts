/** Checks the result of each op that a user calls, and keeps the graph under it from growing without bound. */

import { MAX_PENDING_DEPTH, MAX_PINNED_BYTES, MAX_PINNED_COUNT } from '../basics/tuning.js';
import type { Node } from '../graph/node.js';
import { touchesExtended } from '../graph/node.js';
import { extension, requestExtension } from '../plan/extension.js';
import type { Limits } from '../plan/kernel.js';
import { plannable } from '../plan/rules.js';
import { currentBackend } from './backends.js';
import { checkFits, start } from './execute.js';

/** Whether `node` will need a buffer of its own size, however it is used. */
function mustBeStored(node: Node): boolean {
  const { fusion } = plannable(node);
  return !fusion || (fusion.kind === 'algorithm' && !fusion.takesEpilogue);
}

let newestChecked = -1;

/** Checks the nodes under `root` that are new since the last call. */
function checkExtended(root: Node, limits?: Limits): void {
  requestExtension();
  const found = new Set([root]);
  for (const node of found) {
    if (!node.storage && touchesExtended(node)) extension.code?.check(node, limits);
    for (const input of node.inputs) if (input.id > newestChecked) found.add(input);
  }
  newestChecked = Math.max(newestChecked, root.id);
}

/** Called on each op's result: refuses one that cannot be computed or stored, and evaluates one whose recipe has grown too much. */
export function admit(node: Node): void {
  const backend = currentBackend();
  if (node.isExtended) checkExtended(node, backend?.limits);
  if (!backend || node.isSymbolic || extension.loading) return;
  if (mustBeStored(node)) checkFits(node, backend);
  const pinsMuch = node.pinnedCount >= MAX_PINNED_COUNT && node.pinnedBytes > MAX_PINNED_BYTES;
  if (node.depth < MAX_PENDING_DEPTH && !pinsMuch) return;
  // A view's source is what holds the recipe. A failure is kept on the storage, and rejects its read.
  const pending = node.primitive.layoutOf ? node.inputs[0] : node;
  if (!pending.storage && pending.bytes <= backend.limits.maxBytes) start(backend, [pending]).catch(() => {});
}
