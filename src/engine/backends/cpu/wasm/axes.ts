/** Brings a program's axes into the shape that loops want: as few as can be, and at least one in each group. */

import type { Layout } from '../../../basics/layout.js';
import { replaced } from '../../../basics/lists.js';
import type { Shape } from '../../../basics/shape.js';
import { sizeOf, upTo } from '../../../basics/shape.js';
import type { Program } from '../../../plan/program.js';
import { groupLayout, loadsOf, withLayouts } from '../../../plan/program.js';

const layoutsOf = (program: Program): Layout[] => [
  ...program.instructions.flatMap((step) => ('address' in step ? [step.address] : [])),
  ...('target' in program ? [program.target as Layout] : []),
];

/** The positions of the axes of one group among all the program's. */
export function axesOf({ groups }: Program, group: number): number[] {
  const start = groups.slice(0, group).flat().length;
  return groups[group].map((_, axis) => start + axis);
}

/** `program` with `shape` in the place of a group. `kept` says whose stride each new axis has, or none. */
function withGroup<P extends Program>(program: P, group: number, shape: Shape, kept: readonly number[]): P {
  const groups = replaced(program.groups, group, shape);
  const stridesOf = (layout: Layout, other: number): readonly number[] => {
    const { strides } = groupLayout(program, layout, other);
    return other === group ? kept.map((axis) => strides[axis] ?? 0) : strides;
  };
  return withLayouts({ ...program, groups }, (layout) => ({
    shape: groups.flat(),
    strides: groups.flatMap((_, other) => stridesOf(layout, other)),
    offset: layout.offset,
  }));
}

/** Joins the axes of a group that `programs` share, wherever all their addresses run on from one into the next. */
export function mergeAxes<const List extends readonly Program[]>(group: number, ...programs: List): List {
  const shape = programs[0].groups[group];
  const all = programs.flatMap((program) =>
    layoutsOf(program).map((layout) => groupLayout(program, layout, group).strides),
  );
  const ends = upTo(shape.length).filter(
    (axis) =>
      axis === shape.length - 1 ||
      all.some((strides) => strides[axis] !== strides[axis + 1] * shape[axis + 1]),
  );
  const kept = ends.length ? ends : [-1];
  const merged = kept.map((end, i) => sizeOf(shape.slice((kept[i - 1] ?? -1) + 1, end + 1)));
  return programs.map((program) => withGroup(program, group, merged, kept)) as unknown as List;
}

/** `program` with the axes of each group joined, for one that shares none with another. */
export const withFewestAxes = <P extends Program>(program: P): P =>
  program.groups.reduce((merged, _, group) => mergeAxes(group, merged)[0], program);

/** How many of the loads of `program` would have to gather their lanes one by one along `axis`. */
export const countScattered = (program: Program, axis: number): number =>
  loadsOf(program).filter(({ strides }) => strides[axis] !== 0 && strides[axis] !== 1).length;
