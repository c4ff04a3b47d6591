/** Lists of numbers inside cells, as pandas and NumPy print them or with only a separator between the items. */
import { invalid } from '../../engine/basics/errors.js';
import type { Budget } from '../bytes/budget.js';
import { ColumnBuilder } from '../table/builder.js';
import { type Column, type Locate, typesOption } from '../table/column.js';
import { NO_LIST } from '../table/lists.js';
import type { Settled } from '../table/settled.js';
import type { Cells } from './cells.js';
import { isMissingMark, spellingOf } from './numbers.js';

/** The items of a cell, if all are numbers or missing. A NumPy print that leaves some out, with `...`, is no list. */
function itemsOf(cell: string): (string | null)[] | undefined {
  const inner = (/^[[({](.*)[\])}]$/s.exec(cell)?.[1] ?? cell).trim();
  const words = inner ? inner.replace(/,$/, '').split(/\s*[,;|]\s*|\s+/) : [];
  const items = words.map((word) => (isMissingMark(word) ? null : spellingOf(word, '.', false)));
  return items.includes(undefined) ? undefined : (items as (string | null)[]);
}

/** What to tell of a column of text in which `cell`, at `place`, is the first that is no number, if it is a list. */
export function listNote(name: string, cell: string, place: string): string | undefined {
  const items = /^[[({]?\s*[+-]?[\d.]/.test(cell) ? itemsOf(cell) : undefined;
  // A leading zero is that of a phone number or a code.
  if (!items || (cell[0] !== '[' && (items.length < 2 || /(^|[^\d.])0\d/.test(cell)))) return undefined;
  return `${place} looks like a list, and was kept as text. Pass ${typesOption(name, 'list')} to read its items, or 'text'.`;
}

/** The column of the lists in `cells`. Its items are integers if all are written as such. */
export function readLists(
  name: string,
  cells: Cells,
  locate: Locate,
  settled: Settled | undefined,
  budget: Budget,
): Column {
  const hasFractions =
    settled?.holding === 'fractions' || cells.find((cell) => /\.|\de|inf/i.test(cell)) >= 0;
  const kind = hasFractions ? 'float32' : 'int32';
  const builder = new ColumnBuilder({ name, kind, depth: 1, declared: undefined }, cells.length, budget);
  const { lengths } = builder.levels[0];
  const failedAt = cells.find((cell) => {
    const items = isMissingMark(cell) ? null : itemsOf(cell);
    lengths.push(items?.length ?? NO_LIST);
    builder.expect(items?.length ?? 0);
    builder.append(items?.map((item) => (item && !hasFractions ? BigInt(item) : item)) ?? []);
    return items === undefined;
  });
  if (failedAt < 0) return builder.finish((row) => `line ${cells.lineOf(row)}`, settled);
  throw invalid(
    `${locate(failedAt)} is not a list of numbers such as [1, 2]. Pass ${typesOption(name, 'text')}.`,
  );
}
