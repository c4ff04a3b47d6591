/** The items of an index expression, as users write them and as the rest of the code sees them. */
import { integer, options } from '../../engine/basics/arguments.js';
import { invalid, show, wrongType } from '../../engine/basics/errors.js';
import { flattenValues, isList } from '../../engine/basics/host-values.js';
import type { Shape } from '../../engine/basics/shape.js';
import type { Node } from '../../engine/graph/node.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { type Indices, positionsNode, toIndices, truePositions } from './indices.js';

/** Python's `start:stop:step`. A part left out has Python's default. */
export interface Slice {
  start?: number | null;
  stop?: number | null;
  step?: number | null;
}

/**
 * One item between NumPy's square brackets: an integer, `null` for a new axis, a slice, an array or tensor of
 * integers or booleans, or a string of one or more items as Python spells them (`'..., 1:-1, None'`).
 */
export type IndexItem = null | string | Slice | TensorLike;

/** A parsed item. */
export type Item =
  | { readonly kind: 'integer'; readonly index: number }
  | { readonly kind: 'slice'; readonly slice: Slice }
  | { readonly kind: 'newAxis' }
  | { readonly kind: 'ellipsis' }
  | { readonly kind: 'array'; readonly indices: Indices }
  /** `positions` are those of its true entries, in row-major order. */
  | { readonly kind: 'mask'; readonly shape: Shape; readonly positions: Node }
  /** A mask whose number of true entries only the device knows. */
  | { readonly kind: 'deviceMask'; readonly shape: Shape; readonly mask: Tensor };

const INTEGER = /^[+-]?\d+$/;

function parsePart(part: string, text: string): Item {
  if (part === '...') return { kind: 'ellipsis' };
  if (part === 'None') return { kind: 'newAxis' };
  if (INTEGER.test(part)) return { kind: 'integer', index: Number(part) };
  const where = part === text ? show(text) : `${show(part)} in ${show(text)}`;
  const fields = part.split(':').map((field) => field.trim());
  const wellFormed = fields.every((field) => field === '' || field === 'None' || INTEGER.test(field));
  if (fields.length < 2 || fields.length > 3 || !wellFormed) {
    throw invalid(`cannot read ${where}: an item is an integer, start:stop:step, None or '...'.`);
  }
  const [start, stop, step] = fields.map((field) => (INTEGER.test(field) ? Number(field) : null));
  if (step === 0) throw invalid(`the step of ${where} must not be 0.`);
  return { kind: 'slice', slice: { start, stop, step } };
}

function parseString(text: string): Item[] {
  const parts = text.split(',').map((part) => part.trim());
  // Python allows one comma at the end.
  if (parts.length > 1 && parts.at(-1) === '') parts.pop();
  return parts.map((part) => parsePart(part, text));
}

function parseSlice(given: Slice): Item {
  const slice = options(given, ['start', 'stop', 'step']);
  for (const [name, value] of Object.entries(slice)) if (value != null) integer(`a slice's ${name}`, value);
  if (slice.step === 0) throw invalid("a slice's step must not be 0.");
  return { kind: 'slice', slice };
}

function parseItem(item: IndexItem): Item[] {
  if (item === null) return [{ kind: 'newAxis' }];
  if (typeof item === 'string') return parseString(item);
  if (typeof item === 'number') return [{ kind: 'integer', index: integer('an index', item) }];
  if (item instanceof Tensor) {
    return [
      item.dtype === 'bool'
        ? { kind: 'deviceMask', shape: item.shape, mask: item }
        : { kind: 'array', indices: toIndices(item) },
    ];
  }
  if (typeof item === 'object' && !isList(item) && !('then' in item)) return [parseSlice(item as Slice)];
  if (item === undefined)
    throw wrongType("an item is undefined. Use ':' for a whole axis, or null for a new one.");
  const { dtype, shape, values } = flattenValues(item);
  if (dtype !== 'bool') return [{ kind: 'array', indices: toIndices(item as TensorLike) }];
  const positions = truePositions(values);
  return [{ kind: 'mask', shape, positions: positionsNode(positions, [positions.length]) }];
}

/** Parses an index expression. */
export function parseItems(items: readonly IndexItem[]): Item[] {
  const parsed = items.flatMap(parseItem);
  if (parsed.filter(({ kind }) => kind === 'ellipsis').length > 1) {
    throw invalid(`an index can have only one '...', got ${items.map((item) => show(item)).join(', ')}.`);
  }
  return parsed;
}

/** The first position, number of entries and step of `slice` on an axis of `length`, by Python's rules. */
export function resolveSlice(
  { start, stop, step }: Slice,
  length: number,
): [start: number, count: number, step: number] {
  const by = Math.min(Math.max(step ?? 1, -length - 1), length + 1);
  const [lowest, highest] = by > 0 ? [0, length] : [-1, length - 1];
  const clamp = (position: number): number =>
    Math.min(Math.max(position < 0 ? position + length : position, lowest), highest);
  const first = start == null ? (by > 0 ? lowest : highest) : clamp(start);
  const end = stop == null ? (by > 0 ? highest : lowest) : clamp(stop);
  return [first, Math.max(Math.ceil((end - first) / by), 0), by];
}
