/**
 * The code for the extended dtypes, which is in `primitives/extended`. The engine only moves their words about. `tensorweft/core`
 * fetches the rest when the first such tensor is made, so that other programs do not download it.
 */
import { invalid } from '../basics/errors.js';
import type { Node } from '../graph/node.js';
import type { ScalarOpName } from '../graph/scalar-ops.js';
import type { Limits } from './kernel.js';
import type { Elementwise, Expansion } from './rules.js';

/** What that code provides. */
export interface Extension {
  /** Throws if a backend with these limits cannot compute `node`, or without them if none can. */
  check(node: Node, limits?: Limits): void;
  /** For an algorithm on an extended dtype: how it is composed from others. */
  expansionOf(node: Node): Expansion | undefined;
  /** For a scalar op with an extended operand or result: its cost, and its rule. */
  costOfMap(node: Node<ScalarOpName>): number;
  readonly mapRule: Required<Pick<Elementwise<ScalarOpName>, 'emit' | 'hasLoop'>>;
  /** Every state of a traced scan. */
  runLoop(
    step: (args: readonly Node[]) => Node[],
    initial: readonly Node[],
    elems: readonly Node[],
    axis: number,
    reverse: boolean,
  ): Node[];
}

/** The code once it is there, the way to fetch it, and the fetch that is under way. */
export const extension: { code?: Extension; load?: () => Promise<unknown>; loading?: Promise<unknown> } = {};

/** Has the code fetched, unless it is there or on its way. After a failure the next call tries again. */
export function requestExtension(): void {
  if (extension.code) return;
  extension.loading ??= extension
    .load?.()
    .catch(() => {})
    .then(() => {
      extension.loading = undefined;
    });
}

/** The code. It throws unless that is there. */
export function extensionCode(): Extension {
  if (extension.code) return extension.code;
  requestExtension();
  throw invalid(
    "the code for this dtype has not been fetched yet. Call await ready() first, or import 'tensorweft'.",
  );
}
