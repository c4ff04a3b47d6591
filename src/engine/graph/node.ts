/**
 * The lazy graph. A node is an immutable value: either a recipe (a primitive and its inputs) or, once
 * evaluated, a storage. Tensors and other nodes hold counted references to it.
 */

import type { TypedArray } from '../basics/dtype.js';
import { bytesOf, type DType, isExtended } from '../basics/dtype.js';
import { outOfRange, show, showBytes } from '../basics/errors.js';
import { isContiguous } from '../basics/layout.js';
import { type Shape, sizeOf } from '../basics/shape.js';
import type { Operation } from './primitive.js';
import { STORED, SYMBOL } from './primitive.js';
import { Storage } from './storage.js';

/** Positions are 32-bit signed integers in every kernel. */
export const MAX_SIZE = 2 ** 31 - 1;

let nextId = 0;

/** `see` is shown each new node. It is set only while a gradient is being taken. */
export const nodeWatcher: { see?: (node: Node) => void } = {};

/** Refuses a shape whose positions would not fit a kernel's integers, before anything is allocated. */
export function checkSize(shape: Shape, dtype: DType): number {
  const size = sizeOf(shape);
  if (size <= MAX_SIZE) return size;
  throw outOfRange(
    `a tensor of shape ${show(shape)} and dtype ${dtype} has ${size} elements (${showBytes(bytesOf(dtype, size))}); ` +
      `the most that a tensor can have is ${MAX_SIZE} (${showBytes(bytesOf(dtype, MAX_SIZE))}).`,
  );
}

/** The shape and dtype of a value. */
export interface ValueType {
  readonly shape: Shape;
  readonly dtype: DType;
}

/** How a node is made. Evaluating the node wipes it, so whoever needs it later takes a copy. */
export type Recipe = Pick<Node, 'primitive' | 'params' | 'inputs' | 'siblings'>;

const NO_INPUTS: readonly Node[] = [];

function byPinnedAge(inputs: readonly Node[]): readonly Node[] {
  if (inputs.length > 2) return inputs.slice().sort((a, b) => a.newestPinned - b.newestPinned);
  return inputs[0].newestPinned > inputs[1].newestPinned ? [inputs[1], inputs[0]] : inputs;
}

/** One value in the graph. */
export class Node<Params = unknown> {
  /** Larger than the id of every input, so sorting by id orders the graph. */
  readonly id = nextId++;
  readonly size: number;
  storage: Storage | undefined;
  refs = 0;
  /** Whether an earlier kernel computed this node on the fly. A costly one is stored the second time. */
  wasFused = false;
  /** Whether it depends on an argument of a function that is being traced, and so cannot be evaluated. */
  readonly isSymbolic: boolean;
  /** Whether it, or any node that it was made from, has an extended dtype. */
  readonly isExtended: boolean;
  /** The longest chain of unevaluated nodes that ends here. */
  depth = 0;
  /** An estimate of the stored nodes that this recipe keeps alive: how many, their bytes, and the newest's id. */
  pinnedCount = 0;
  pinnedBytes = 0;
  newestPinned = -1;
  /** The last listing of a graph that had it, and its position there. A map would take half the time of a small plan. */
  listing = 0;
  position = 0;

  constructor(
    readonly shape: Shape,
    readonly dtype: DType,
    public primitive: Operation<Params> = STORED,
    public params: Params = undefined as Params,
    public inputs: readonly Node[] = NO_INPUTS,
    /** All the outputs of a primitive that has several, this one among them. They are evaluated together. */
    public siblings?: readonly Node[],
  ) {
    this.size = checkSize(shape, dtype);
    this.isSymbolic = primitive === SYMBOL;
    this.isExtended = dtype !== 'float32' && isExtended(dtype);
    // Inputs often share what they pin, so only one that reaches a newer storage adds to the estimate.
    const ordered = inputs.length > 1 ? byPinnedAge(inputs) : inputs;
    for (let i = 0; i < ordered.length; i++) {
      const input = ordered[i];
      if (input.isSymbolic) this.isSymbolic = true;
      if (input.isExtended) this.isExtended = true;
      if (input.depth >= this.depth) this.depth = input.depth + 1;
      if (input.newestPinned > this.newestPinned) {
        this.newestPinned = input.newestPinned;
        const shares = input.pinnedCount > 1 && this.pinnedCount > 1;
        this.pinnedCount = input.pinnedCount + (shares ? 0 : this.pinnedCount);
        this.pinnedBytes = input.pinnedBytes + (shares ? 0 : this.pinnedBytes);
      }
    }
    nodeWatcher.see?.(this);
  }

  get bytes(): number {
    return bytesOf(this.dtype, this.size);
  }

  /** Whether the node is the pending result of `primitive`. */
  is<Own>(primitive: Operation<Own>): this is Node<Own> {
    return this.primitive === (primitive as Operation);
  }

  /** Gives the node its values. It lets go of its inputs, which frees those that nothing else needs. */
  settle(storage: Storage): this {
    const inputs = this.inputs;
    this.storage = storage;
    this.primitive = STORED;
    this.params = undefined as Params;
    this.siblings = undefined;
    this.inputs = NO_INPUTS;
    this.wasFused = false;
    this.depth = 0;
    this.pinnedCount = 1;
    this.pinnedBytes = storage.bytes;
    this.newestPinned = this.id;
    if (this.refs > 0) {
      storage.claim();
      for (let i = 0; i < inputs.length; i++) release(inputs[i]);
    }
    return this;
  }
}

/** Whether `node` or one of its inputs has an extended dtype. */
export const touchesExtended = (node: Node): boolean =>
  node.isExtended && [node, ...node.inputs].some(({ dtype }) => isExtended(dtype));

/** Wraps the words of some values, which the node now owns. */
export const fromHost = (values: TypedArray, dtype: DType, shape: Shape): Node =>
  new Node(shape, dtype).settle(new Storage(dtype, sizeOf(shape), values));

/** The outputs of a primitive that has several. */
export function siblingsOf<Params>(
  outputs: readonly ValueType[],
  primitive: Operation<Params>,
  params: Params,
  inputs: readonly Node[],
): Node[] {
  const siblings: Node[] = [];
  for (const { shape, dtype } of outputs)
    siblings.push(new Node(shape, dtype, primitive, params, inputs, siblings));
  return siblings;
}

/** The node whose storage holds exactly the elements of `node`, in order: itself, or what it reshapes. */
export function underlying(node: Node): Node {
  const layout = node.primitive.layoutOf?.(node.params);
  return layout && node.inputs[0].size === node.size && isContiguous(layout) ? node.inputs[0] : node;
}

/** The node whose values `node` shows: itself, unless it is a view. */
export const viewed = (node: Node): Node => (node.primitive.layoutOf ? viewed(node.inputs[0]) : node);

/** `root` and all the nodes that it is computed from, down to those that are evaluated. */
export function ancestry(root: Node): Set<Node> {
  const found = new Set([root]);
  for (const { inputs } of found) for (const input of inputs) found.add(input);
  return found;
}

// A stack in the place of recursion, as chains can be very long.
const unvisited: Node[] = [];

/**
 * Takes a reference. A node takes its own on its inputs only now, so nodes that an op builds and then drops
 * (or abandons by throwing) need no clean-up.
 */
export function retain(node: Node): Node {
  if (node.refs++ > 0) return node;
  for (let next: Node | undefined = node; next; next = unvisited.pop()) {
    const { storage, inputs } = next;
    storage?.claim();
    for (let i = 0; i < inputs.length; i++) if (inputs[i].refs++ === 0) unvisited.push(inputs[i]);
  }
  return node;
}

/** Gives a reference back, and frees whatever that leaves unreachable. */
export function release(node: Node): void {
  if (--node.refs > 0) return;
  for (let next: Node | undefined = node; next; next = unvisited.pop()) {
    const { storage, inputs } = next;
    storage?.free();
    for (let i = 0; i < inputs.length; i++) if (--inputs[i].refs === 0) unvisited.push(inputs[i]);
  }
}

/** Sorts inputs before their users. */
export const byAge = (a: Node, b: Node): number => a.id - b.id;

/** A copy of how `node` is made. */
export const recipeOf = ({ primitive, params, inputs, siblings }: Node): Recipe => ({
  primitive,
  params,
  inputs,
  siblings,
});
