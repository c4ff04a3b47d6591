/** Selecting from named tensors, and rearranging their axes. */
import { oneOf, options } from '../../engine/basics/arguments.js';
import { invalid, show, wrongType } from '../../engine/basics/errors.js';
import { flattenValues } from '../../engine/basics/host-values.js';
import { inserted, replaced } from '../../engine/basics/lists.js';
import { resolveAxis, upTo } from '../../engine/basics/shape.js';
import { op } from '../../engine/tensor/op.js';
import { clone } from '../../ops/creation/creation.js';
import { readItems } from '../../ops/indexing/at.js';
import { truePositions } from '../../ops/indexing/indices.js';
import { type IndexItem, type Item, parseItems, resolveSlice } from '../../ops/indexing/items.js';
import * as views from '../../ops/shapes/views.js';
import { type Label, type LabelItem, locate } from './labels.js';
import { axisNamed, byAxis, NamedTensor } from './named-tensor.js';

/** The labels that stay, or nothing if only the device knows which. */
function pickedLabels(labels: readonly Label[], item: Item, given: IndexItem): Label[] | undefined {
  if (item.kind === 'slice') {
    const [start, count, step] = resolveSlice(item.slice, labels.length);
    return upTo(count).map((i) => labels[start + i * step]);
  }
  const positions = item.kind === 'array' ? item.indices.values : truePositions(flattenValues(given).values);
  return positions && Array.from(positions, (position) => labels.at(position) as Label);
}

function selectOnAxis(x: NamedTensor, axis: number, given: IndexItem): NamedTensor {
  const { name, labels } = x.axes[axis];
  const [item, ...more] = parseItems([given]);
  if (item.kind === 'deviceMask')
    throw wrongType(
      `the mask for axis ${show(name)} must be on the host. Pass (await mask.array()).map(Boolean).`,
    );
  const shape = item.kind === 'array' ? item.indices.shape : 'shape' in item ? item.shape : [];
  if (
    more.length ||
    item.kind === 'newAxis' ||
    item.kind === 'ellipsis' ||
    shape.length > 1 ||
    typeof given === 'boolean'
  ) {
    throw invalid(`axis ${show(name)} takes one integer, slice or vector, got ${show(given)}.`);
  }
  const tensor = readItems(x.tensor, [...upTo(axis).map((): Item => ({ kind: 'slice', slice: {} })), item]);
  if (tensor.rank < x.names.length) return new NamedTensor(tensor, replaced(x.axes, axis));
  const values = labels && pickedLabels(labels.values, item, given);
  return new NamedTensor(tensor, replaced(x.axes, axis, { name, labels: values && { ...labels, values } }));
}

/** From the last axis to the first, so that a dropped axis moves none that is still to come. */
const selectOnAxes = (x: NamedTensor, items: [number, IndexItem][]): NamedTensor =>
  items
    .sort((a, b) => b[0] - a[0])
    .reduce((rest, [axis, item]) => selectOnAxis(rest, axis, item), new NamedTensor(clone(x.tensor), x.axes));

/** Selects by position, as in `{time: 3, lat: '2:5'}`. An integer drops its axis. Each list picks along its own axis. */
export const isel = op(
  'isel',
  (x: NamedTensor, items: Readonly<Record<string, IndexItem>>): NamedTensor =>
    selectOnAxes(x, byAxis('the selection', items, x.names)),
);

/** The options of `sel`. */
export interface SelectOptions {
  /** Whether a number or date must be a label (`'exact'`, the default), or picks the closest. */
  method?: 'exact' | 'nearest';
}

/** Selects by label, as in `{lat: 10.5, city: ['Oslo', 'Rome'], year: {start: 2000, stop: 2010}}`. */
export const sel = op(
  'sel',
  (x: NamedTensor, items: Readonly<Record<string, LabelItem>>, settings?: SelectOptions): NamedTensor => {
    const method = oneOf('method', options(settings, ['method']).method ?? 'exact', ['exact', 'nearest']);
    const positions = byAxis('the selection', items, x.names).map(([axis, item]): [number, IndexItem] => {
      const { name, labels } = x.axes[axis];
      if (labels) return [axis, locate(item, labels, name, method === 'nearest')];
      throw invalid(`axis ${show(name)} has no coords. Give them to named, or select by position with isel.`);
    });
    return selectOnAxes(x, positions);
  },
);

/** Puts the axes in the order of `names`, or with none in reverse. */
export const transpose = op('transpose', (x: NamedTensor, ...names: string[]): NamedTensor => {
  const order = (names.length ? names : [...x.names].reverse()).map((name) => axisNamed(x.names, name));
  if (new Set(order).size !== x.names.length || order.length !== x.names.length)
    throw invalid(`expected each of ${show(x.names)} once, got ${show(names)}.`);
  return new NamedTensor(
    views.transpose(x.tensor, order),
    order.map((axis) => x.axes[axis]),
  );
});

/** Adds an axis of length 1, by default in front. */
export const expandDims = op(
  'expandDims',
  (x: NamedTensor, name: string, axis: number = 0): NamedTensor =>
    new NamedTensor(
      views.expandDims(x.tensor, axis),
      inserted(x.axes, resolveAxis(axis, x.shape, 1), { name }),
    ),
);

/** Changes the names of some axes, as in `{t: 'time'}`. */
export const rename = op('rename', (x: NamedTensor, names: Readonly<Record<string, string>>): NamedTensor => {
  const changed = new Map(byAxis('the names', names, x.names));
  return new NamedTensor(
    clone(x.tensor),
    x.axes.map((axis, i) => ({ ...axis, name: changed.get(i) ?? axis.name })),
  );
});
