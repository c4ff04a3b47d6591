/** The labels along a named axis, and finding positions by them. */
import { options } from '../../engine/basics/arguments.js';
import { invalid, outOfRange, show, wrongType } from '../../engine/basics/errors.js';
import { isList } from '../../engine/basics/host-values.js';
import { upTo } from '../../engine/basics/shape.js';
import type { Slice } from '../../ops/indexing/items.js';
import { isCoarserThan, type Span, spanOf } from './dates.js';

/** What an entry of an axis is called. */
export type Label = number | string | Date;

/**
 * The labels from `start` to `stop`, both included, on an axis whose labels rise or fall throughout. A date in text
 * includes its whole span.
 */
export interface LabelRange {
  start?: Label;
  stop?: Label;
}

/**
 * What `sel` takes for one axis: a label, which drops the axis, a list of labels, or a range. A date in text that is
 * coarser than the axis, as a day is on an axis of hours, selects its whole span and keeps the axis.
 */
export type LabelItem = Label | ArrayLike<Label> | LabelRange;

/** The labels of one axis. */
export interface Labels {
  readonly values: readonly Label[];
  /** Whether they came as float32, so that 10.1 must be rounded to be found. */
  readonly rounded: boolean;
}

const isLabel = (value: unknown): value is Label =>
  typeof value === 'number' || typeof value === 'string' || value instanceof Date;
const showLabel = (label: Label): string =>
  label instanceof Date ? (label.toJSON() ?? 'Invalid Date') : show(label);

/** A copy of a user's labels for the axis `name`. */
export function checkLabels(given: unknown, name: string, length: number): Labels {
  const values = isList(given) ? Array.from(given) : undefined;
  if (!values?.every(isLabel))
    throw wrongType(
      `the coords of ${show(name)} must be an array of numbers, strings or dates, got ${show(given)}.`,
    );
  if (values.length !== length)
    throw invalid(`axis ${show(name)} has length ${length}, but ${values.length} coords.`);
  return { values: Object.freeze(values), rounded: given instanceof Float32Array };
}

/** The first position at which two axes of one length are labelled differently, as text. */
export function firstDifference(a: Labels, b: Labels): string | undefined {
  const at = a.values.findIndex((label, i) => !Object.is(keyOf(label, b), keyOf(b.values[i], a)));
  return at < 0 ? undefined : `${showLabel(a.values[at])} and ${showLabel(b.values[at])} at position ${at}`;
}

/** What a label is compared by among `labels`. Text may name a date. */
function keyOf(label: Label, { values, rounded }: Labels): number | string {
  if (label instanceof Date) return label.getTime();
  if (typeof label === 'string')
    return values[0] instanceof Date ? (spanOf(label)?.start ?? Number.NaN) : label;
  return (rounded ? Math.fround(label) : label) + 0;
}

/** The span that `label` names, if it is a date in text on an axis of dates. */
const spanOn = ({ values }: Labels, label: unknown): Span | undefined =>
  typeof label === 'string' && values[0] instanceof Date ? spanOf(label) : undefined;

/** The positions of the times in `span`. As in xarray there may be none, but not if it lies outside the axis. */
function positionsDuring({ start, end }: Span, times: readonly number[]): number[] | Slice | undefined {
  if (!times.some((time) => time >= start) || !times.some((time) => time <= end)) return undefined;
  const inside = upTo(times.length).filter((i) => times[i] >= start && times[i] <= end);
  const [first = 0] = inside;
  // A slice is a view.
  return inside.every((position, i) => position === first + i)
    ? { start: first, stop: first + inside.length }
    : inside;
}

function sliceFor(
  range: LabelRange,
  labels: Labels,
  keys: readonly (number | string)[],
  name: string,
): Slice {
  const { start, stop } = options(range, ['start', 'stop']);
  const falls = keys[0] > keys[keys.length - 1];
  const precedes = (a: number | string, b: number | string): boolean => (falls ? a > b : a < b);
  if (keys.some((key, i) => i > 0 && precedes(key, keys[i - 1])))
    throw invalid(`a range needs coords in order, but those of ${show(name)} are not.`);
  const endOf = (end: Label, isLater: boolean): number | string => {
    const span = spanOn(labels, end);
    if (span) return isLater ? span.end : span.start;
    const key = isLabel(end) ? keyOf(end, labels) : Number.NaN;
    if (keys.length === 0 || (typeof key === typeof keys[0] && !Number.isNaN(key))) return key;
    throw wrongType(
      `${show(end)} cannot be compared with the coords of ${show(name)}, such as ${showLabel(labels.values[0])}.`,
    );
  };
  const [first, last] = [start, stop].map((end, i) =>
    end === undefined ? end : endOf(end, i === (falls ? 0 : 1)),
  );
  return {
    start: first === undefined ? 0 : keys.filter((key) => precedes(key, first)).length,
    stop: last === undefined ? keys.length : keys.filter((key) => !precedes(last, key)).length,
  };
}

/** The positions that `item` names on the axis `name`. */
export function locate(
  item: LabelItem,
  labels: Labels,
  name: string,
  nearest: boolean,
): number | number[] | Slice {
  const keys = labels.values.map((label) => keyOf(label, labels));
  if (!isLabel(item) && !isList(item)) return sliceFor(item as LabelRange, labels, keys, name);
  const span = nearest ? undefined : spanOn(labels, item);
  const during = span && isCoarserThan(span, keys as number[]) && positionsDuring(span, keys as number[]);
  if (during) return during;
  const positions = new Map<number | string, number>();
  for (const [position, key] of keys.entries()) positions.set(key, positions.has(key) ? -1 : position);
  const find = (label: Label): number => {
    const key = keyOf(label, labels);
    const position = positions.get(key);
    if (position === -1)
      throw invalid(`the label ${showLabel(label)} occurs more than once on axis ${show(name)}. Use isel.`);
    if (position !== undefined) return position;
    const isMeasure = Number.isFinite(key) && typeof keys[0] === 'number';
    const distance = (i: number): number => Math.abs((keys[i] as number) - (key as number));
    if (nearest && isMeasure)
      return keys.reduce((best: number, _, i) => (distance(i) < distance(best) ? i : best), 0);
    const some = labels.values.slice(0, 6).map(showLabel).join(', ') + (keys.length > 6 ? ', …' : '');
    throw outOfRange(
      `axis ${show(name)} has no label ${showLabel(label)}; it has ${some || 'none'}.${isMeasure ? " For the closest, pass {method: 'nearest'}." : ''}`,
    );
  };
  return isLabel(item) ? find(item) : Array.from(item as ArrayLike<Label>, find);
}
