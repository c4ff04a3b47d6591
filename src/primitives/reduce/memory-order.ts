import { upTo } from '../../engine/basics/shape.js';
import { leadOf, regroup } from '../../engine/plan/program.js';
import type { ReduceSpec } from './basic.js';

/** The same reduction with the axes of each group in the order of memory, and how many of the outputs' lie inside the steps'. */
export function inMemoryOrder(spec: ReduceSpec): [ReduceSpec, columnAxes: number] {
  const { load, store } = spec;
  const [outputs, steps] = load.groups.map(({ length }) => length);
  // With no load to follow, an axis is as far apart as its place says.
  const strides = (leadOf(load)?.address.strides ?? []).map((stride) => Math.abs(stride) || Infinity);
  const sorted = (axes: number[]): number[] => axes.sort((a, b) => strides[b] - strides[a] || 0);
  const [kept, folded] = [sorted(upTo(outputs)), sorted(upTo(steps).map((axis) => outputs + axis))];
  const finest = strides[folded[steps - 1]] ?? 0;
  return [
    {
      ...spec,
      load: regroup(load, [...kept, ...folded], [outputs, steps]),
      store: regroup(store, kept, [outputs]),
    },
    kept.filter((axis) => strides[axis] < finest).length,
  ];
}
