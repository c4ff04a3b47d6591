/** What the planner asks of a primitive. */

import type { Layout } from '../basics/layout.js';
import type { Node } from '../graph/node.js';
import type { Operation } from '../graph/primitive.js';
import type { Limits } from './kernel.js';
import type { KernelBuilder, KernelDraft, Place } from './kernel-builder.js';

/** The rule of a primitive whose elements can be computed on the fly, inside the kernels that use them. */
export interface Elementwise<Params> {
  readonly kind: 'elementwise';
  /** Which elements of an input one element reads: its own, those at a layout, or any. The default is its own. */
  reads?(node: Node<Params>, input: number): 'own' | 'any' | Layout;
  /** Whether it costs nothing and needs no binding of its own, and so is always fused. */
  isFree?(node: Node<Params>): boolean;
  /** Whether its WGSL has a loop. */
  hasLoop?(node: Node<Params>): boolean;
  /** How many elements of its input it writes out code for. The default is 1. */
  copies?(node: Node<Params>): number;
  /** Whether it only moves values about, so that a costly input is better stored than it is itself. */
  readonly onlyMoves?: boolean;
  /** Whether computing an element has an effect, so that none may be skipped. */
  readonly needsEveryElement?: boolean;
  /** Adds the instructions that compute the element at `place`, and returns the position of the last. */
  emit(node: Node<Params>, builder: KernelBuilder, place: Place): number;
}

/** Nodes of one size that an algorithm loads together. */
export interface Load {
  readonly nodes: readonly Node[];
  /** How many elements it loads, if not each once. Work that is repeated there is worth storing. */
  readonly visits?: number;
  /** Whether its threads follow the nodes' row-major order, whatever that of the memory behind them. */
  readonly rowMajor?: boolean;
  /** Whether it may leave elements out. */
  readonly skips?: boolean;
}

/** The rule of a primitive that has kernels of its own. With `buffers` and no `loads` it is a routine, and fuses nothing. */
export interface Algorithm<Params> {
  readonly kind: 'algorithm';
  /** Whether its store can compute the elementwise ops that follow it. */
  readonly takesEpilogue: boolean;
  /** For each of its kernels, the loads into which elementwise ops may fuse. */
  loads(node: Node<Params>): readonly (readonly Load[])[];
  /** The inputs that it reads as plain buffers. */
  buffers?(node: Node<Params>): readonly Node[];
  /** For each of its first outputs, the input that it starts as. Its first kernels must be those copies. */
  bases?(node: Node<Params>): readonly Node[];
  /** Its rule as an elementwise op, if this node is small enough to be written out as one. */
  unrolled?(node: Node<Params>): Elementwise<Params> | undefined;
}

/**
 * Composes a node from other primitives, given its inputs. The result must be a new node. It is planned once for all graphs of one
 * structure, so it must not depend on the value of an input that is a constant.
 */
export type Expansion = (inputs: readonly Node[]) => Node;

/** The planner's part of a primitive. */
export interface Plannable<Params = unknown> extends Operation<Params> {
  /** A text that differs wherever the params, apart from a view's layout, would make a plan differ. */
  key(params: Params): string;
  /** The work of one element, in additions, apart from that of its inputs. */
  cost(node: Node<Params>): number;
  /** How the node is composed, if under these limits it has no kernels of its own. */
  expansion?(node: Node<Params>, limits: Limits): Expansion | undefined;
  readonly fusion: Elementwise<Params> | Algorithm<Params>;
  /** The kernels that give the node a buffer. `newKernel` starts each. */
  kernels(node: Node<Params>, newKernel: () => KernelBuilder): readonly KernelDraft[];
}

/** The primitive of a pending node. Every primitive has the planner's part, though the graph cannot say so. */
export const plannable = (node: Node): Plannable => node.primitive as Plannable;

/** A text for plain data that differs wherever the data does. JSON alone would spell NaN and the infinities alike, and -0 as 0. */
export const keyOfData = (data: unknown): string =>
  JSON.stringify(data, (_, value) =>
    typeof value === 'number' && !Number.isFinite(value + 1 / value) ? `${value} ${1 / value}` : value,
  );
