/** The ways in which a program walks over the elements of a node. */

import type { Layout } from '../basics/layout.js';
import { flipAxis, rowMajor } from '../basics/layout.js';
import type { Shape } from '../basics/shape.js';
import { otherAxes, upTo } from '../basics/shape.js';
import type { Node } from '../graph/node.js';

/** The axes of a program, and the layout in which it walks the nodes that it starts from. */
export interface Space {
  readonly groups: readonly Shape[];
  readonly walk: Layout;
}

/** Splits the axes of `layout` into groups. Axes of length 1 go, so that they never shape a shader. */
export function spaceOf(layout: Layout, ...axisGroups: (readonly number[])[]): Space {
  const kept = axisGroups.map((axes) => axes.filter((axis) => layout.shape[axis] !== 1));
  const groups = kept.map((axes) => axes.map((axis) => layout.shape[axis]));
  const strides = kept.flat().map((axis) => layout.strides[axis]);
  return { groups, walk: { shape: groups.flat(), strides, offset: layout.offset } };
}

/** All the elements of `node`, as one group. */
export const wholeOf = (node: Node, layout = rowMajor(node.shape)): Space =>
  spaceOf(layout, upTo(node.shape.length));

/** The rows of `node` along `axis`, after any `leading` group. To reverse them, loads and stores run backwards. */
export function rowsOf({ shape }: Node, axis: number, reverse = false, ...leading: number[][]): Space {
  const layout = reverse ? flipAxis(rowMajor(shape), axis) : rowMajor(shape);
  return spaceOf(layout, ...leading, otherAxes(shape, [axis, ...leading.flat()]), [axis]);
}
