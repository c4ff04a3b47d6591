import { integer, integers } from './arguments.js';
import { invalid, outOfRange, show } from './errors.js';

/** The length of each axis. */
export type Shape = readonly number[];

/** One axis, several, or all of them (`null` or `undefined`). Negative axes count from the end. */
export type Axes = number | readonly number[] | null | undefined;

/** The most axes that a user's tensor has. */
export const MAX_RANK = 8;

/** The number of elements. */
export function sizeOf(shape: Shape): number {
  let size = 1;
  for (let axis = 0; axis < shape.length; axis++) size *= shape[axis];
  return size;
}

/** Whether two shapes are equal. */
export function sameShape(a: Shape, b: Shape): boolean {
  if (a === b) return true;
  if (a.length !== b.length) return false;
  for (let axis = 0; axis < a.length; axis++) if (a[axis] !== b[axis]) return false;
  return true;
}

/** `[0, 1, …, count - 1]`. */
export function upTo(count: number): number[] {
  const list = [];
  for (let i = 0; i < count; i++) list.push(i);
  return list;
}

/** Returns a copy of a user's shape, if it is one. */
export const checkShape = (shape: unknown, name = 'shape'): number[] => integers(name, shape, 0);

/** A user's axis as a position in `shape`. `extra` counts axes that the op is about to add. */
export function resolveAxis(axis: unknown, shape: Shape, extra = 0): number {
  const rank = shape.length + extra;
  const position = integer('axis', axis);
  if (position < -rank || position >= rank) {
    const allowed = rank ? `it must be from ${-rank} to ${rank - 1}` : 'a scalar has no axes';
    throw outOfRange(`axis ${axis} is out of range for shape ${show(shape)}: ${allowed}.`);
  }
  return position < 0 ? position + rank : position;
}

/** A user's axes as distinct positions in `shape`, in the order given. */
export function resolveAxes(axes: Axes, shape: Shape): number[] {
  if (axes == null) return upTo(shape.length);
  if (!Array.isArray(axes)) return [resolveAxis(axes, shape)];
  const resolved = axes.map((axis) => resolveAxis(axis, shape));
  if (new Set(resolved).size < resolved.length) throw invalid(`the axes ${show(axes)} name one axis twice.`);
  return resolved;
}

/** The positions of `shape` that are not among `axes`. */
export const otherAxes = (shape: Shape, axes: readonly number[]): number[] =>
  upTo(shape.length).filter((axis) => !axes.includes(axis));

/** `shape` with each of `axes` cut to length 1. */
export const collapsed = (shape: Shape, axes: readonly number[]): number[] =>
  shape.map((length, axis) => (axes.includes(axis) ? 1 : length));

/** Whether `shape` broadcasts to `target` with no change to `target`. */
export function broadcastsTo(shape: Shape, target: Shape): boolean {
  const shift = target.length - shape.length;
  return shift >= 0 && shape.every((length, axis) => length === 1 || length === target[axis + shift]);
}

/** The shape that `shapes` broadcast to, by NumPy's rule. `what` names them in the error. */
export function broadcastShapes(shapes: readonly Shape[], what: string | (() => string) = 'shapes'): Shape {
  let result: Shape = shapes[0] ?? [];
  for (let i = 1; i < shapes.length; i++) {
    const shape = shapes[i];
    if (shape.length === 0 || sameShape(shape, result)) continue;
    const merged = (result.length > shape.length ? result : shape).slice();
    for (let back = 1; back <= merged.length; back++) {
      const a = back > result.length ? 1 : result[result.length - back];
      const b = back > shape.length ? 1 : shape[shape.length - back];
      if (a !== b && a !== 1 && b !== 1) {
        const listed = `${shapes
          .slice(0, -1)
          .map((s) => show(s))
          .join(', ')} and ${show(shapes.at(-1))}`;
        const where = back === 1 ? 'the last axis' : `axis ${-back}`;
        throw invalid(
          `${typeof what === 'string' ? what : what()} ${listed} do not broadcast (${a} vs ${b} on ${where}).${broadcastHint(shapes)}`,
        );
      }
      merged[merged.length - back] = a === 1 ? b : a;
    }
    result = merged;
  }
  return result;
}

/** The usual mistake is a vector meant for the first axis, where broadcasting lines it up with the last. */
function broadcastHint(shapes: readonly Shape[]): string {
  const vector = shapes.findIndex((shape) => shape.length === 1);
  const other = shapes[1 - vector];
  if (shapes.length !== 2 || !other || other.length < 2 || other[0] !== shapes[vector][0]) return '';
  return ` For one value per row, use ${'ab'[vector]}.at(':${', None'.repeat(other.length - 1)}').`;
}
