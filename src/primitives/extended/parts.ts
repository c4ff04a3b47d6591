/** What the formulas of the extended dtypes share. */
import type { Node } from '../../engine/graph/node.js';
import type { ScalarOpName } from '../../engine/graph/scalar-ops.js';
import type { Term } from '../formulas.js';
import { apply } from '../formulas.js';
import { cast } from '../map/basic.js';

/** One value as the nodes that kernels compute with: its words, or for a float64 itself. */
export type Parts = readonly Node[];

/** For each scalar op that a dtype takes, its result from its operands. */
export type PartsTable = Partial<Record<ScalarOpName, (a: Parts, b: Parts) => Parts>>;

/** The same bits as int32. */
export const signed = (word: Node): Node => cast(word, 'int32');

/** An integer or a bool as uint32. */
export const unsigned = (word: Node): Node => cast(word, 'uint32');

/** `a` where `condition` holds, else `b`. */
export const choose = (condition: Node, a: readonly Term[], b: readonly Term[]): Parts =>
  b.map((part, i) => apply('where', condition, a[i], part));
