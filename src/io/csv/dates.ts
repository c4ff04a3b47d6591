/** Dates as people write them. One with no time zone is taken as UTC, so a file reads the same everywhere. */
import { type Cells, type Reading, readCells } from './cells.js';
import { isMissingMark } from './numbers.js';

const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)/;
const YEAR_LAST = /^(\d\d?)([-/.])(\d\d?)\2(\d{4})/;
const DAY_AND_NAME = /^(\d\d?)[ -]([a-z]{3,9})\.?[ -](\d{4})/i;
const NAME_AND_DAY = /^([a-z]{3,9})\.? (\d\d?),? (\d{4})/i;
const TIME =
  /^(?:T|,? )(\d\d?):([0-5]\d)(?::([0-5]\d)(?:[.,](\d+))?)? ?([AP]M)? ?(?:Z|UTC|([+-])(\d\d)(?::?(\d\d))?)?$/i;

const monthNumber = (name: string): number =>
  MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;

type Day = readonly [spelling: string, year: number, month: number, day: number];

function matchDay(cell: string, dayFirst: boolean | undefined): Day | undefined {
  let found = YEAR_FIRST.exec(cell);
  if (found) return [found[0], +found[1], +found[3], +found[4]];
  found = YEAR_LAST.exec(cell);
  if (found) {
    // With dots, the day always comes first.
    if (dayFirst || found[2] === '.') return [found[0], +found[4], +found[3], +found[1]];
    return dayFirst === undefined ? undefined : [found[0], +found[4], +found[1], +found[3]];
  }
  found = DAY_AND_NAME.exec(cell);
  if (found) return [found[0], +found[3], monthNumber(found[2]), +found[1]];
  found = NAME_AND_DAY.exec(cell);
  return found ? [found[0], +found[3], monthNumber(found[1]), +found[2]] : undefined;
}

function millisecondsIntoDay(time: string): number | undefined {
  const found = TIME.exec(time);
  if (!found) return undefined;
  const [, hours, minutes, seconds = 0, fraction = '', half, sign, zoneHours = 0, zoneMinutes = 0] = found;
  if (+hours > (half ? 12 : 23)) return undefined;
  const hour = half ? (+hours % 12) + (/p/i.test(half) ? 12 : 0) : +hours;
  const zone = (sign === '-' ? -1 : 1) * (+zoneHours * 60 + +zoneMinutes);
  return ((hour * 60 + +minutes - zone) * 60 + +seconds) * 1000 + +fraction.padEnd(3, '0').slice(0, 3);
}

function parseDate(cell: string, dayFirst: boolean | undefined): number | undefined {
  const found = matchDay(cell, dayFirst);
  if (!found) return isMissingMark(cell) ? Number.NaN : undefined;
  const [spelling, year, month, day] = found;
  const date = new Date(0);
  const midnight = date.setUTCFullYear(year, month - 1, day);
  if (date.getUTCMonth() !== month - 1 || date.getUTCDate() !== day) return undefined;
  const time = spelling.length === cell.length ? 0 : millisecondsIntoDay(cell.slice(spelling.length));
  return time === undefined ? undefined : midnight + time;
}

/** Reads a column's cells as milliseconds since 1970. Without `dayFirst`, a date that depends on it does not read. */
export const readDates = (cells: Cells, dayFirst: boolean | undefined): Reading =>
  readCells(cells, (cell) => parseDate(cell, dayFirst));
