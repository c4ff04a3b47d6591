/** Dates as people write them. One with no time zone is taken as UTC, so a file reads the same everywhere. */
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

function matchDay(cell: string, dayFirst: boolean | undefined, dottedDayFirst: boolean): Day | undefined {
  let found = YEAR_FIRST.exec(cell);
  if (found) return [found[0], +found[1], +found[3], +found[4]];
  found = YEAR_LAST.exec(cell);
  if (found) {
    if (found[2] === '.' ? dottedDayFirst : dayFirst) return [found[0], +found[4], +found[3], +found[1]];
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

/** The milliseconds since 1970 of a date. Without `dayFirst`, one that depends on it does not read. With dots, the day is first by custom. */
export function parseDate(cell: string, dayFirst?: boolean, dottedDayFirst = true): number | undefined {
  const found = matchDay(cell, dayFirst, dottedDayFirst);
  if (!found) return undefined;
  const [spelling, year, month, day] = found;
  const date = new Date(0);
  const midnight = date.setUTCFullYear(year, month - 1, day);
  if (date.getUTCMonth() !== month - 1 || date.getUTCDate() !== day) return undefined;
  const time = spelling.length === cell.length ? 0 : millisecondsIntoDay(cell.slice(spelling.length));
  return time === undefined ? undefined : midnight + time;
}

/** The most days that a parser remembers. */
const MAX_KNOWN_DAYS = 2 ** 16;

/** Two digits at `at` as a number, or NaN. */
function pairAt(cell: string, at: number): number {
  const [tens, units] = [cell.charCodeAt(at) - 48, cell.charCodeAt(at + 1) - 48];
  return tens >= 0 && tens <= 9 && units >= 0 && units <= 9 ? 10 * tens + units : Number.NaN;
}

/** The milliseconds in a cell's end from `at`, if that is `hh:mm` or `hh:mm:ss`, then perhaps `.fff` and `Z`. Else NaN. */
function plainTime(cell: string, at: number): number {
  const end = cell.endsWith('Z') ? cell.length - 1 : cell.length;
  const [hours, minutes] = [pairAt(cell, at), pairAt(cell, at + 3)];
  const seconds = end === at + 5 ? 0 : cell[at + 5] === ':' ? pairAt(cell, at + 6) : Number.NaN;
  if (!(hours < 24 && minutes < 60 && seconds < 60)) return Number.NaN;
  const whole = ((hours * 60 + minutes) * 60 + seconds) * 1000;
  if (end <= at + 8) return whole;
  for (let i = at + 10; i < end - 1; i++) if (Number.isNaN(pairAt(cell, i))) return Number.NaN;
  const hasFraction = cell[at + 8] === '.' && end >= at + 12;
  return hasFraction ? whole + 10 * pairAt(cell, at + 9) + (pairAt(cell, at + 10) % 10) : Number.NaN;
}

/** `parseDate` for the cells of a column, which gives NaN for a missing one. It parses each day only once. */
export function dateParser(
  dayFirst: boolean | undefined,
  dottedDayFirst: boolean,
): (cell: string) => number | undefined {
  const midnights = new Map<string, number | undefined>();
  return (cell) => {
    const colon = cell.indexOf(':');
    const hasTime = colon > 3 && (cell[colon - 3] === 'T' || cell[colon - 3] === ' ');
    const time = colon < 0 ? 0 : hasTime ? plainTime(cell, colon - 2) : Number.NaN;
    if (Number.isNaN(time)) return parseDate(cell, dayFirst, dottedDayFirst);
    const day = colon < 0 ? cell : cell.slice(0, colon - 3);
    let midnight = midnights.get(day);
    if (midnight === undefined) {
      midnight = colon < 0 && isMissingMark(day) ? Number.NaN : parseDate(day, dayFirst, dottedDayFirst);
      if (midnights.size < MAX_KNOWN_DAYS) midnights.set(day, midnight);
    }
    if (colon < 0) return midnight;
    return midnight === undefined || Number.isNaN(midnight)
      ? parseDate(cell, dayFirst, dottedDayFirst)
      : midnight + time;
  };
}
