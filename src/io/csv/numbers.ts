/** Numbers, booleans and missing values, as people write them. */
import { losesDigits } from '../table/column.js';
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
  let text = cell.replace(/^−/, '-').replace(/[＋-９]/g, (wide) => wide.normalize('NFKC'));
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
export const isAmount = (cell: string): boolean => isNumber(withoutAccounting(cell));

/** A reading with one decimal mark, and what about it bears on the column's type. */
export interface NumberReading extends Reading {
  /** Whether the other mark could read a cell differently. */
  readonly hasMarks: boolean;
  /** The first row with a leading zero, or -1. */
  readonly codeAt: number;
  /** The first row with a whole number that float32 would change, or -1. */
  readonly inexactAt: number;
}

/** Reads a column's cells as numbers with the decimal mark `mark`, and with `amounts` those of money too. */
export function readNumbers(cells: Cells, mark: Mark, amounts: boolean): NumberReading {
  let [hasMarks, allWhole] = [false, true];
  let [codeAt, inexactAt, inexactWithPointAt] = [-1, -1, -1];
  const reading = readCells(cells, (cell, row) => {
    const text =
      cell && (plainSpelling(cell, mark) ?? (amounts && plainSpelling(withoutAccounting(cell), mark)));
    if (!text) return isMissingMark(cell) ? Number.NaN : undefined;
    const value = Number(text);
    hasMarks ||= /[.,]/.test(cell);
    if (codeAt < 0 && text[0] <= '0' && /^[+-]?0\d+$/.test(text)) codeAt = row;
    if (Math.floor(value) !== value) allWhole = false;
    else if (inexactAt < 0 && losesDigits(value) && !/e|Inf/i.test(text)) {
      if (!text.includes('.')) inexactAt = row;
      else if (inexactWithPointAt < 0) inexactWithPointAt = row;
    }
    return value;
  });
  // 16777217.0 is a measurement among fractions, but among whole numbers it is how pandas writes an id.
  return {
    ...reading,
    hasMarks,
    codeAt,
    inexactAt: inexactAt < 0 && allWhole ? inexactWithPointAt : inexactAt,
  };
}

/** Reads a column's cells as true and false. */
export const readFlags = (cells: Cells): Reading =>
  readCells(cells, (cell) => {
    if (/^(true|false)$/i.test(cell)) return cell.length === 4 ? 1 : 0;
    return isMissingMark(cell) ? Number.NaN : undefined;
  });
