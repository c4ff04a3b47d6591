/**
 * The lazy graph. A node is an immutable value: either a recipe (a primitive and its inputs) or, once
 * evaluated, a storage. Tensors and other nodes hold counted references to it.
 */
import { bytesOf, type DType } from '../core/dtype.js';
import { outOfRange, show, showBytes } from '../core/errors.js';
import { type Shape, sizeOf } from '../core/shape.js';
import type { Primitive } from './primitive.js';
import type { Storage } from './storage.js';

/** Positions are 32-bit signed integers in every kernel. */
export const MAX_SIZE = 2 ** 31 - 1;

const stored: Primitive = { kind: 'stored' };
let nextId = 0;

/** `see` is shown each new node. It is set only while a gradient is being taken. */
export const nodeWatcher: { see?: (node: Node) => void } = {};

/** Refuses a shape whose positions would not fit a kernel's integers, before anything is allocated. */
export function checkSize(shape: Shape, dtype: DType): number {
  const size = sizeOf(shape);
  if (size <= MAX_SIZE) return size;
  throw outOfRange(
    `a ${dtype} tensor of shape ${show(shape)} has ${size} elements (${showBytes(bytesOf(dtype, size))}); ` +
      `the most that a tensor can have is ${MAX_SIZE} (${showBytes(bytesOf(dtype, MAX_SIZE))}).`,
  );
}

/** One value in the graph. */
export class Node {
  /** Larger than the id of every input, so sorting by id orders the graph. */
  readonly id = nextId++;
  readonly size: number;
  storage: Storage | undefined;
  refs = 0;
  /** Whether an earlier kernel computed this node on the fly. A costly one is stored the second time. */
  wasFused = false;
  /** Whether it depends on an argument of a function that is being traced, and so cannot be evaluated. */
  readonly isSymbolic: boolean;
  /** The longest chain of unevaluated nodes that ends here. */
  depth = 0;
  /** An estimate of the stored nodes that this recipe keeps alive: how many, their bytes, and the newest's id. */
  pinnedCount = 0;
  pinnedBytes = 0;
  newestPinned = -1;

  constructor(
    readonly shape: Shape,
    readonly dtype: DType,
    public primitive: Primitive = stored,
    public inputs: readonly Node[] = [],
  ) {
    this.size = checkSize(shape, dtype);
    this.isSymbolic = primitive.kind === 'symbol' || inputs.some((input) => input.isSymbolic);
    // Inputs often share what they pin, so only one that reaches a newer storage adds to the estimate.
    const mustSort = inputs.length > 2 || inputs[1]?.pinnedCount > 0;
    const byAge = mustSort ? [...inputs].sort((a, b) => a.newestPinned - b.newestPinned) : inputs;
    for (const input of byAge) {
      this.depth = Math.max(this.depth, input.depth + 1);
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

  /** Gives the node its values. It lets go of its inputs, which frees those that nothing else needs. */
  settle(storage: Storage): this {
    const inputs = this.inputs;
    this.storage = storage;
    this.primitive = stored;
    this.inputs = [];
    this.depth = 0;
    this.pinnedCount = 1;
    this.pinnedBytes = storage.bytes;
    this.newestPinned = this.id;
    if (this.refs > 0) {
      storage.claim();
      for (const input of inputs) release(input);
    }
    return this;
  }
}

/**
 * Takes a reference. A node takes its own on its inputs only now, so nodes that an op builds and then drops
 * (or abandons by throwing) need no clean-up.
 */
export function retain(node: Node): Node {
  const pending = [node];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (next.refs++ > 0) continue;
    next.storage?.claim();
    for (const input of next.inputs) pending.push(input);
  }
  return node;
}

/** Gives a reference back, and frees whatever that leaves unreachable. */
export function release(node: Node): void {
  const pending = [node];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (--next.refs > 0) continue;
    next.storage?.free();
    for (const input of next.inputs) pending.push(input);
  }
}
