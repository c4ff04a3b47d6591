/**
 * The structure of a graph: all that its plan depends on, and none of its values. Every read comes through here, often before the
 * JavaScript engine has compiled it, so the loops are plain and make few objects.
 */
import type { DType } from '../basics/dtype.js';
import type { Layout } from '../basics/layout.js';
import type { Shape } from '../basics/shape.js';
import { sameShape } from '../basics/shape.js';
import type { Node } from '../graph/node.js';
import { byAge } from '../graph/node.js';
import type { Operation } from '../graph/primitive.js';
import { plannable } from './rules.js';

/** A graph's nodes, from its roots down. Each knows its `position` until the next graph is listed. */
export interface Structure {
  readonly nodes: Node[];
  readonly rootCount: number;
  readonly keys: readonly string[];
  /** Equal for equal structures. */
  readonly hash: number;
}

interface NodeSignature {
  readonly primitive: Operation;
  readonly key: string;
  readonly layout: Layout | undefined;
  readonly dtype: DType;
  readonly shape: Shape;
  readonly wasFused: boolean;
  readonly inputs: readonly number[];
  readonly siblings: readonly number[] | undefined;
}

/** A structure with positions in the place of nodes, which can be kept. */
export interface Signature {
  readonly nodes: readonly NodeSignature[];
  readonly rootCount: number;
  /** The unevaluated nodes, oldest first. */
  readonly pending: readonly number[];
}

let listings = 0;

/** Adds those of `found` that are new to `nodes`. Returns `hash` with the positions of all mixed in. */
function enlist(nodes: Node[], found: readonly Node[], hash: number): number {
  let mixed = hash;
  for (let i = 0; i < found.length; i++) {
    const node = found[i];
    if (node.listing !== listings) {
      node.listing = listings;
      node.position = nodes.push(node) - 1;
    }
    mixed = (mixed * 31 + node.position) | 0;
  }
  return mixed;
}

/** The structure of the graph under `roots`, which are unevaluated. */
export function structureOf(roots: readonly Node[]): Structure {
  listings++;
  const nodes: Node[] = [];
  const keys: string[] = [];
  let hash = enlist(nodes, roots, 0);
  const rootCount = nodes.length;
  for (let position = 0; position < nodes.length; position++) {
    const node = nodes[position];
    const key = node.storage ? '' : plannable(node).key(node.params);
    const layout = node.primitive.layoutOf?.(node.params);
    keys.push(key);
    for (let i = 0; i < key.length; i++) hash = (hash * 31 + key.charCodeAt(i)) | 0;
    if (layout) hash = (hash * 31 + layout.offset + (layout.strides[0] | 0)) | 0;
    hash = (hash * 31 + node.size + 7 * (node.shape[0] | 0) + node.dtype.charCodeAt(0) + +node.wasFused) | 0;
    hash = enlist(nodes, node.inputs, hash);
    if (node.siblings) hash = enlist(nodes, node.siblings, hash);
  }
  return { nodes, rootCount, keys, hash };
}

const positionsOf = (nodes: readonly Node[]): number[] => nodes.map(({ position }) => position);

/** The signature of the graph that was listed last. */
export const signatureOf = ({ nodes, rootCount, keys }: Structure): Signature => ({
  nodes: nodes.map(({ primitive, params, dtype, shape, wasFused, inputs, siblings }, position) => ({
    primitive,
    key: keys[position],
    layout: primitive.layoutOf?.(params),
    dtype,
    shape,
    wasFused,
    inputs: positionsOf(inputs),
    siblings: siblings && positionsOf(siblings),
  })),
  rootCount,
  pending: positionsOf(nodes.filter(({ storage }) => !storage).sort(byAge)),
});

function areAt(nodes: readonly Node[], positions: readonly number[]): boolean {
  for (let i = 0; i < nodes.length; i++) if (nodes[i].position !== positions[i]) return false;
  return nodes.length === positions.length;
}

function isLike(
  node: Node,
  { primitive, dtype, shape, wasFused, inputs, siblings, layout }: NodeSignature,
): boolean {
  if (node.primitive !== primitive || node.dtype !== dtype || node.wasFused !== wasFused) return false;
  if (!sameShape(node.shape, shape) || !areAt(node.inputs, inputs)) return false;
  if (siblings && !areAt(node.siblings ?? [], siblings)) return false;
  const own = layout && primitive.layoutOf?.(node.params);
  return !own || (own.offset === layout.offset && sameShape(own.strides, layout.strides));
}

/** Whether the graph that was listed last has `signature`. */
export function hasSignature({ nodes, rootCount, keys }: Structure, signature: Signature): boolean {
  const { nodes: known, pending } = signature;
  if (nodes.length !== known.length || rootCount !== signature.rootCount) return false;
  for (let i = 0; i < nodes.length; i++)
    if (keys[i] !== known[i].key || !isLike(nodes[i], known[i])) return false;
  for (let i = 1; i < pending.length; i++) if (nodes[pending[i - 1]].id > nodes[pending[i]].id) return false;
  return true;
}
