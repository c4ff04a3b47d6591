/** Numbers, booleans and missing values, as people write them. */
import { type Cells, type Reading, readCells } from './cells.js';

/** A decimal mark. */
export type Mark = '.' | ',';

const MISSING =
  /^(|na|n\/a|n\.a\.|[+-]?nan|nat|null|none|<na>|\\n|--?|–|—|\?|\.\.?|#(n\/a|nv|div\/0!|value!|ref!|num!|name\?|null!))$/i;
const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
/** Groups of three, or India's of two and then three, before the decimal mark. */
const GROUPED = {
  '.': /^[+-]?[1-9](?:\d{0,2}([, '’])\d{3}(?:\1\d{3})*|\d?(?:,\d\d)+,\d{3})(?:\.\d*)?$/,
  ',': /^[+-]?[1-9]\d{0,2}([. '’])\d{3}(?:\1\d{3})*(?:,\d*)?$/,
};
const WITH_UNIT = /^[+-]?\d[\d.,]*( ?%| [a-z°/]{1,4})$/i;

/** Whether a cell says that there is no number, as NA and a spreadsheet's errors do. */
export const isMissingMark = (cell: string): boolean => MISSING.test(cell);

/** The number in `cell` as JavaScript spells it, if there is one. */
function plainSpelling(cell: string, mark: Mark): string | undefined {
  if (PLAIN.test(cell) && (mark === '.' || !cell.includes('.'))) return cell;
  if (/^[+-]?inf(inity)?$/i.test(cell)) return cell[0] === '-' ? '-Infinity' : 'Infinity';
  // The typographic minus, and the full-width forms of East Asian keyboards.
  let text = cell.replace(/^\u2212/, '-').replace(/[\uFF0B-\uFF19]/g, (wide) => wide.normalize('NFKC'));
  if (GROUPED[mark].test(text)) text = text.replace(mark === '.' ? /[, '’]/g : /[. '’]/g, '');
  if (mark === ',' && text.includes('.')) return undefined;
  if (mark === ',') text = text.replace(',', '.');
  return PLAIN.test(text) ? text : undefined;
}

/** Whether `cell` is a number with either decimal mark. */
export const isNumber = (cell: string): boolean =>
  (plainSpelling(cell, '.') ?? plainSpelling(cell, ',')) !== undefined;

/** Whether `cell` is a number, or one with a currency, a unit or an accountant's minus. */
export const resemblesNumber = (cell: string): boolean => isAmount(cell) || WITH_UNIT.test(cell);

/** An amount such as `($12.50)` or `12.50 €-` as a plain signed number. Any other cell stays as it is. */
function withoutAccounting(cell: string): string {
  const amount = cell.replace(/ ?[$€£¥] ?/, '');
  const negative = /^\((.+)\)$|^(.*\d)-$/.exec(amount);
  return negative ? `-${negative[1] ?? negative[2]}` : amount;
}

/** Whether `cell` is a number once its currency sign and its accountant's minus are dealt with. */
export const isAmount = (cell: string): boolean =>
  /[\d０-９]|inf/i.test(cell.slice(0, 8)) && isNumber(withoutAccounting(cell));

/** The number in `cell` as JavaScript spells it, if there is one. With `amounts`, it may be one of money. */
export const spellingOf = (cell: string, mark: Mark, amounts: boolean): string | undefined =>
  plainSpelling(cell, mark) ?? (amounts ? plainSpelling(withoutAccounting(cell), mark) : undefined);

/** Reads a column's cells as true and false. */
export const readFlags = (cells: Cells): Reading =>
  readCells(cells, (cell) => {
    if (/^(true|false)$/i.test(cell)) return cell.length === 4 ? 1 : 0;
    return isMissingMark(cell) ? Number.NaN : undefined;
  });
