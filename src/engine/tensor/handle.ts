/**
 * Who owns a value. A handle holds one reference to a node, and gives it back when it is disposed: by the user,
 * by the scope it was made in, or, if it is forgotten, by the garbage collector.
 */

import { invalid } from '../basics/errors.js';
import { ancestry, type Node, release, retain } from '../graph/node.js';

const scopes: Handle[][] = [];
let liveHandles = 0;

/** The reference that one or more handles share. Only a variable's changes its node. */
export interface Holding {
  node: Node;
  handles: number;
  /** Values worked out from the node, and kept as long as it is held. */
  derived?: Map<string, Node>;
}

function letGo(holding: Holding): void {
  liveHandles--;
  if (--holding.handles > 0) return;
  release(holding.node);
  holding.derived?.forEach(release);
}

const forgotten = new FinalizationRegistry(letGo);

/** The part of a tensor that deals with its lifetime. */
export class Handle {
  /** @internal Whether `keep` has exempted it from scopes. */
  kept = false;
  private held: Holding | undefined;
  private watched = false;

  /** @internal */
  constructor(node: Node, shared?: Holding) {
    this.held = shared ?? { node: retain(node), handles: 0 };
    this.held.handles++;
    liveHandles++;
    this.enterScope();
  }

  /** @internal The value, for an op to use. */
  get node(): Node {
    return this.holding.node;
  }

  /** @internal */
  get holding(): Holding {
    if (this.held) return this.held;
    throw invalid(
      'the tensor is disposed. If it was made inside tidy, return it from there or call keep on it.',
    );
  }

  /** Whether the tensor has been disposed. */
  get isDisposed(): boolean {
    return !this.held;
  }

  /** Frees the tensor's memory once no other tensor needs it. Results made from it are unharmed. */
  dispose(): void {
    const { held } = this;
    if (!held) return;
    this.held = undefined;
    if (this.watched) forgotten.unregister(this);
    letGo(held);
  }

  /** Disposes the tensor at the end of a `using` block. */
  [Symbol.dispose](): void {
    this.dispose();
  }

  /** @internal Hands the tensor to the innermost scope, or outside all scopes to the garbage collector. */
  enterScope(): void {
    if (scopes.length > 0 && !this.kept) {
      scopes[scopes.length - 1].push(this);
    } else if (this.held && !this.watched) {
      forgotten.register(this, this.held, this);
      this.watched = true;
    }
  }
}

/**
 * The result of `derive` for the values of `handle`, worked out once and kept with them under `key`. One that has been
 * spoilt, as by a lost device, is worked out again.
 */
export function derived(handle: Handle, key: string, derive: () => Node): Node {
  const { holding } = handle;
  holding.derived ??= new Map();
  const known = holding.derived.get(key);
  if (known && ![...ancestry(known)].some(({ storage }) => storage?.error)) return known;
  const node = retain(derive());
  holding.derived.set(key, node);
  if (known) release(known);
  return node;
}

/** The number of tensors that are not disposed. */
export const handleCount = (): number => liveHandles;

/** The tensors in `container`: a tensor, or arrays, sets, maps and objects of them, at any depth. */
export function handlesIn(container: unknown): Handle[] {
  if (container instanceof Handle) return [container];
  if (Array.isArray(container) && container.length === 1 && container[0] instanceof Handle)
    return container.slice();
  const seen = new Set([container]);
  for (const item of seen) {
    if (typeof item !== 'object' || item === null || item instanceof Handle || ArrayBuffer.isView(item))
      continue;
    for (const member of item instanceof Map || item instanceof Set ? item.values() : Object.values(item)) {
      if (typeof member === 'object') seen.add(member);
    }
  }
  return [...seen].filter((item) => item instanceof Handle);
}

/** The values of the live tensors in `container`. */
export const nodesIn = (container: unknown): Node[] =>
  handlesIn(container).flatMap((handle) => (handle.isDisposed ? [] : handle.node));

/** Disposes each of `made` that is neither kept nor in `result`, and passes the rest to the enclosing scope. */
export function closeScope(made: readonly Handle[], result: unknown): void {
  const survivors = result instanceof Handle ? undefined : new Set(handlesIn(result));
  for (let i = 0; i < made.length; i++) {
    const handle = made[i];
    if (handle === result || handle.kept || survivors?.has(handle)) handle.enterScope();
    else handle.dispose();
  }
}

/** Runs `fn` on `args`, adding to `made` each tensor that it makes. */
export function collecting<A extends unknown[], T>(made: Handle[], fn: (...args: A) => T, args?: A): T {
  scopes.push(made);
  try {
    return fn.apply(undefined, args as A);
  } finally {
    scopes.pop();
  }
}

/** Runs `fn` and disposes the tensors that it makes and does not return, also if it throws. */
export function scoped<T>(fn: () => T): T {
  const made: Handle[] = [];
  let result: T | undefined;
  try {
    result = collecting(made, fn);
    return result;
  } finally {
    closeScope(made, result);
  }
}
