import { flag } from '../../engine/basics/arguments.js';
import { checkDType, type DType } from '../../engine/basics/dtype.js';
import { invalid, show, wrongType } from '../../engine/basics/errors.js';
import type { Layout } from '../../engine/basics/layout.js';
import { type Shape, sameShape } from '../../engine/basics/shape.js';
import { type Node, release, retain } from '../../engine/graph/node.js';
import { admit } from '../../engine/runtime/admit.js';
import type { Holding } from '../../engine/tensor/handle.js';
import { op } from '../../engine/tensor/op.js';
import type { Rank } from '../../engine/tensor/rank.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { selectItems } from '../../ops/indexing/at.js';
import { type IndexItem, parseItems } from '../../ops/indexing/items.js';
import { type WriteOptions, written } from '../../ops/indexing/write.js';
import { toNode, toNodeOf } from '../../ops/operands.js';
import { stridedLayout } from '../../ops/shapes/windows.js';
import * as graph from '../../primitives/index.js';

/** How a variable sees the values that it shares. */
interface Lens {
  /** Each is laid over the one before. */
  readonly layouts: readonly Layout[];
  /** Whether two of its elements may be one stored value. */
  readonly overlaps: boolean;
}

let unnamed = 0;

/** Each is told before a variable's values are used, so `variableGrads` needs no list that keeps all variables alive. */
export const variableReaders = new Set<(variable: Variable, holding: Holding) => void>();

/**
 * A tensor that can be changed. An op uses the value that it has at the call, so results asked for before a write keep
 * the old values. While nothing else refers to those, a write is in place.
 */
export class Variable<R extends Rank = Rank> extends Tensor<R> {
  /** Its key among the gradients of `variableGrads`. */
  readonly name: string;
  /** Whether `variableGrads` takes its gradient by default. */
  trainable: boolean;
  private readonly lens: Lens;

  /** @internal */
  constructor(
    stored: Node,
    name: string,
    trainable: boolean,
    lens: Lens = { layouts: [], overlaps: false },
    shared?: Holding,
  ) {
    super(lens.layouts.reduce(graph.view, stored), shared);
    this.name = name;
    this.trainable = trainable;
    this.lens = lens;
  }

  /** @internal */
  override get holding(): Holding {
    const holding = super.holding;
    for (const reader of variableReaders) reader(this, holding);
    return holding;
  }

  /** @internal */
  override get node(): Node {
    return this.lens.layouts.reduce(graph.view, this.holding.node);
  }

  /** The values as they are now, in a tensor that later writes do not change. */
  read(): Tensor {
    return op('read', () => new Tensor(this.node))();
  }

  /** Replaces all the values. `value` has the same shape, and if it is a tensor the same dtype. */
  assign(value: TensorLike): void {
    op('assign', () => {
      const node = value instanceof Tensor ? value.node : toNodeOf(value, this.dtype);
      if (!sameShape(node.shape, this.shape) || node.dtype !== this.dtype) {
        throw invalid(
          `the variable is ${this.dtype} of shape ${show(this.shape)}, but the value is ${node.dtype} of shape ` +
            `${show(node.shape)}. To broadcast and cast it, use set('...', value).`,
        );
      }
      if (this.lens.layouts.length) this.set([], new Tensor(node));
      else this.replace(node);
    })();
  }

  /** NumPy's `x[items] = value`. It takes what `with` takes. A value that overlaps the target is read first. */
  set(items: IndexItem | readonly IndexItem[], value: TensorLike, settings?: WriteOptions): void {
    op('set', () => {
      const { node: stored } = this.holding;
      const { layouts, overlaps } = this.lens;
      const window = layouts.length
        ? { positions: layouts.reduce(graph.view, graph.iota(stored.shape)), overlaps }
        : undefined;
      this.replace(written(stored, items, value, settings, window));
    })();
  }

  /** A variable on part of the same values: writes show both ways. The items are integers, slices, new axes and `...`. */
  view(...items: IndexItem[]): Variable {
    return op('view', () => {
      const parsed = parseItems(items);
      if (parsed.some(({ kind }) => kind === 'array' || kind === 'mask' || kind === 'deviceMask')) {
        throw wrongType(
          'index arrays and masks select a copy, not a view. Use at to read through them, and set to write.',
        );
      }
      return this.through(selectItems(this.shape, parsed).layout, false);
    })();
  }

  /** Like the op `asStrided`, but a variable on the same values. Where its elements overlap, the last write wins. */
  override asStrided(shape: Shape, strides: readonly number[], offset?: number): Variable {
    return op('asStrided', () => this.through(stridedLayout(this.shape, shape, strides, offset), true))();
  }

  private through(layout: Layout, overlaps: boolean): Variable {
    const { holding, lens } = this;
    const narrower = { layouts: [...lens.layouts, layout], overlaps: overlaps || lens.overlaps };
    return new Variable(holding.node, this.name, this.trainable, narrower, holding);
  }

  private replace(node: Node): void {
    const { holding } = this;
    const old = holding.node;
    holding.node = retain(node);
    release(old);
    admit(node);
  }
}

/** A variable that starts with the values of `initial`. As in TensorFlow.js, `tidy` does not dispose it. */
export const variable = op(
  'variable',
  (initial: TensorLike, trainable: boolean = true, name?: string, dtype?: DType): Variable => {
    if (name != null && typeof name !== 'string')
      throw wrongType(`name must be a string, got ${show(name)}.`);
    const node = dtype == null ? toNode(initial) : toNodeOf(initial, checkDType(dtype));
    const made = new Variable(node, name ?? String(unnamed++), flag('trainable', trainable));
    made.kept = true;
    return made;
  },
);
