/**
 * A layout maps coordinates to a position in a row-major source: `offset + Σ coordinate × stride`.
 * Slices, transposes, broadcasts, reversals and windows are all layouts.
 */
import type { Shape } from './shape.js';

/** Where each element of `shape` lies in a source. Strides count elements and may be zero or negative. */
export interface Layout {
  readonly shape: Shape;
  readonly strides: readonly number[];
  readonly offset: number;
}

/** The row-major strides of `shape`. */
export function stridesOf(shape: Shape): number[] {
  const strides = shape.slice();
  for (let axis = shape.length - 1, stride = 1; axis >= 0; stride *= shape[axis--]) strides[axis] = stride;
  return strides;
}

/** The coordinates of a row-major position in `shape`. */
export const coordinatesOf = (position: number, shape: Shape): number[] =>
  stridesOf(shape).map((stride, axis) => Math.floor(position / stride) % shape[axis]);

/** The layout that walks a source of `shape` in order. */
export const rowMajor = (shape: Shape): Layout => ({ shape, strides: stridesOf(shape), offset: 0 });

/** The axes `order` of `layout`, in that order. */
export const pickAxes = ({ shape, strides, offset }: Layout, order: readonly number[]): Layout => ({
  shape: order.map((axis) => shape[axis]),
  strides: order.map((axis) => strides[axis]),
  offset,
});

/** `count` entries of one axis, from `start`, `step` apart. */
export function sliceAxis(layout: Layout, axis: number, start: number, count: number, step = 1): Layout {
  const shape = layout.shape.slice();
  const strides = layout.strides.slice();
  shape[axis] = count;
  strides[axis] *= step;
  return { shape, strides, offset: layout.offset + start * layout.strides[axis] };
}

/** `layout` with one axis running backwards. */
export const flipAxis = (layout: Layout, axis: number): Layout =>
  sliceAxis(layout, axis, layout.shape[axis] - 1, layout.shape[axis], -1);

/** `layout` repeated to fill `target`, which its shape must broadcast to. */
export function broadcastLayout({ shape, strides, offset }: Layout, target: Shape): Layout {
  const shift = target.length - shape.length;
  const stretched = target.slice();
  for (let axis = 0; axis < target.length; axis++)
    stretched[axis] = axis < shift || shape[axis - shift] === 1 ? 0 : strides[axis - shift];
  return { shape: target, strides: stretched, offset };
}

/** The same walk with the fewest axes: none of length 1, and neighbours joined where one continues the other. */
export function simplify(layout: Layout): Layout {
  const shape: number[] = [];
  const strides: number[] = [];
  for (let axis = 0; axis < layout.shape.length; axis++) {
    const length = layout.shape[axis];
    if (length === 1) continue;
    const stride = layout.strides[axis];
    const last = shape.length - 1;
    if (last >= 0 && strides[last] === stride * length) {
      shape[last] *= length;
      strides[last] = stride;
    } else {
      shape.push(length);
      strides.push(stride);
    }
  }
  return { shape, strides, offset: layout.offset };
}

/** Whether `layout` reads one unbroken stretch of its source, in order. */
export function isContiguous({ shape, strides }: Layout): boolean {
  for (let axis = shape.length - 1, stride = 1; axis >= 0; stride *= shape[axis--])
    if (shape[axis] !== 1 && strides[axis] !== stride) return false;
  return true;
}

/** The lowest and highest positions that a layout with at least one element reaches. */
export function reach({ shape, strides, offset }: Layout): [number, number] {
  const ends: [number, number] = [offset, offset];
  shape.forEach((length, axis) => {
    ends[strides[axis] < 0 ? 0 : 1] += (length - 1) * strides[axis];
  });
  return ends;
}

/** Whether `layout` reads every element of a source of `size` elements. */
export function covers({ shape, strides }: Layout, size: number): boolean {
  const axes = shape.map((length, axis) => [Math.abs(strides[axis]), length]).sort((a, b) => a[0] - b[0]);
  let covered = 1;
  for (const [stride, length] of axes) if (stride <= covered) covered += (length - 1) * stride;
  return covered >= size;
}

/**
 * One layout for reading `outer` from the elements of `inner`. There is none when a step of `outer` would
 * carry from one axis of `inner` into the next, as in flattening a transpose.
 */
export function compose(outer: Layout, inner: Layout): Layout | undefined {
  const { shape, strides } = simplify(inner);
  const moved = outer.shape.map(() => 0);
  let { offset } = inner;
  // Each axis of `inner` is a digit of the positions that `outer` gives.
  for (let axis = shape.length - 1, place = 1; axis >= 0; place *= shape[axis--]) {
    const period = place * shape[axis];
    let low = Math.trunc((axis ? outer.offset % period : outer.offset) / place) + 0;
    let high = low;
    offset += low * strides[axis];
    for (let i = 0; i < moved.length; i++) {
      if (outer.shape[i] === 1) continue;
      const step = Math.trunc((axis ? outer.strides[i] % period : outer.strides[i]) / place);
      moved[i] += step * strides[axis];
      if (step < 0) low += step * (outer.shape[i] - 1);
      else high += step * (outer.shape[i] - 1);
    }
    if (shape.length > 1 && (low < 0 || high >= shape[axis])) return undefined;
  }
  return { shape: outer.shape, strides: moved, offset };
}

/**
 * `layout` as a function of a row-major position `i`: `offset + Σ floor(i / divisor) × factor`. This needs no
 * remainders, and axes that continue each other drop out, so a contiguous walk is a single term.
 */
export function quotientTerms(layout: Layout): { divisor: number; factor: number }[] {
  const { shape, strides } = simplify(layout);
  return stridesOf(shape)
    .map((divisor, axis) => ({
      divisor,
      factor: strides[axis] - (shape[axis + 1] ?? 0) * (strides[axis + 1] ?? 0),
    }))
    .filter(({ factor }) => factor !== 0);
}
