import type { DType, TypedArray } from '../../engine/basics/dtype.js';
import { invalid, show, wrongType } from '../../engine/basics/errors.js';
import type { NestedArray } from '../../engine/basics/host-values.js';
import { op } from '../../engine/tensor/op.js';
import type { NestedValues } from '../../engine/tensor/rank.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { clone } from '../../ops/creation/creation.js';
import { checkLabels, type Label, type Labels } from './labels.js';

/** One axis of a named tensor. */
export interface Axis {
  readonly name: string;
  readonly labels?: Labels;
}

/** A tensor whose axes have names, and may have a label for each entry. */
export class NamedTensor {
  /** The values. */
  readonly tensor: Tensor;
  /** The name of each axis. */
  readonly names: readonly string[];
  // Private, so that a scope which looks for tensors does not walk through the labels.
  readonly #axes: readonly Axis[];

  /** @internal */
  constructor(tensor: Tensor, axes: readonly Axis[]) {
    this.tensor = tensor;
    this.names = Object.freeze(axes.map(({ name }) => name));
    this.#axes = axes;
    if (this.names.some((name) => typeof name !== 'string') || new Set(this.names).size < axes.length) {
      throw invalid(`the names of the axes must be distinct strings, got ${show(this.names)}.`);
    }
  }

  /** @internal */
  get axes(): readonly Axis[] {
    return this.#axes;
  }

  /** The labels of each axis that has them. */
  get coords(): Readonly<Record<string, readonly Label[]>> {
    return Object.fromEntries(
      this.#axes.flatMap(({ name, labels }) => (labels ? [[name, labels.values]] : [])),
    );
  }

  /** The length of each axis. */
  get shape(): readonly number[] {
    return this.tensor.shape;
  }

  /** The element type. */
  get dtype(): DType {
    return this.tensor.dtype;
  }

  /** The values in row-major order. */
  data(): Promise<TypedArray> {
    return this.tensor.data();
  }

  /** The values as nested arrays. */
  array<Values extends NestedValues = NestedArray>(): Promise<Values> {
    return this.tensor.array<Values>();
  }

  /** The value of a tensor with one element. */
  item(): Promise<number> {
    return this.tensor.item();
  }

  /** Disposes the values. */
  dispose(): void {
    this.tensor.dispose();
  }

  /** Disposes the values at the end of a `using` block. */
  [Symbol.dispose](): void {
    this.dispose();
  }
}

/** The position of the axis `name` among `names`. */
export function axisNamed(names: readonly string[], name: string): number {
  if (names.includes(name)) return names.indexOf(name);
  throw invalid(`there is no axis ${show(name)}; the axes are ${show(names)}.`);
}

/** The entries of an object that says something about each of some axes. */
export function byAxis<T>(
  what: string,
  given: Readonly<Record<string, T>>,
  names: readonly string[],
): [axis: number, value: T][] {
  if (typeof given !== 'object' || given === null || Array.isArray(given) || given instanceof Tensor) {
    throw wrongType(`${what} must be an object with keys from ${show(names)}, got ${show(given)}.`);
  }
  return Object.entries(given).map(([name, value]) => [axisNamed(names, name), value]);
}

/** Gives each axis of `x` a name, and those in `coords` a label for each entry. Nothing is copied on the device. */
export const named = op(
  'named',
  (
    x: TensorLike,
    names: readonly string[],
    coords: Readonly<Record<string, ArrayLike<Label>>> = {},
  ): NamedTensor => {
    const tensor = clone(x);
    if (!Array.isArray(names) || names.length !== tensor.rank) {
      throw invalid(`expected a name for each axis of shape ${show(tensor.shape)}, got ${show(names)}.`);
    }
    const axes: Axis[] = names.map((name) => ({ name }));
    for (const [axis, labels] of byAxis('coords', coords, names))
      axes[axis] = { name: names[axis], labels: checkLabels(labels, names[axis], tensor.shape[axis]) };
    return new NamedTensor(tensor, axes);
  },
);
