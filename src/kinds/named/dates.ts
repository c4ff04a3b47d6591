/** The span of time that a date in text names. One with no zone is in UTC, so a program selects alike everywhere. */

/** Milliseconds since 1970, from `start` to `end`, both included. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

const [SECOND, MINUTE, HOUR, DAY] = [1e3, 6e4, 36e5, 864e5];

const QUARTER = /^(\d{4})-?Q([1-4])$/i;
const COMPACT_DAY = /^(\d{4})(\d\d)(\d\d)(?=$|[T ])/i;
const YEAR_FIRST =
  /^(\d{4}|[+-]\d{6})(?:[-/](\d\d?)(?:[-/](\d\d?)(?:[T ](\d\d?)(?::?([0-5]\d)(?::?([0-5]\d)(?:[.,](\d+))?)?)? ?(?:Z|UTC|([+-])(\d\d)(?::?(\d\d))?)?)?)?)?$/i;
const CLOCK = /\d:\d\d(:\d\d(\.\d+)?)?/;
const ZONE = /(?<![a-z])(?:Z|UTC?|GMT|[ECMP][SD]T)(?![a-z])|:\d\d(?:\.\d+)? ?(?:[AP]M ?)?[+-]\d/i;
const MONTH_AND_YEAR = /^[a-z]{3,9}\.?,? \d{4}$/i;

/** `Date.UTC` would take the year 50 for 1950. */
const midnight = (year: number, month: number, day = 1): number =>
  new Date(0).setUTCFullYear(year, month - 1, day);

const lasting = (start: number, length: number): Span => ({ start, end: start + length - 1 });

const months = (year: number, first: number, count: number): Span => ({
  start: midnight(year, first),
  end: midnight(year, first + count) - 1,
});

function yearFirstSpan(found: RegExpExecArray): Span | undefined {
  const [, year, month, day, hours, minutes, seconds, fraction, sign, zoneHours = 0, zoneMinutes = 0] = found;
  if (!month) return months(+year, 1, 12);
  const date = midnight(+year, +month, +(day ?? 1));
  if (new Date(date).getUTCMonth() !== +month - 1) return undefined;
  if (!day) return months(+year, +month, 1);
  if (!hours) return lasting(date, DAY);
  const milliseconds = +(fraction ?? '').padEnd(3, '0').slice(0, 3);
  const time = +hours * HOUR + +(minutes ?? 0) * MINUTE + +(seconds ?? 0) * SECOND + milliseconds;
  if (time > DAY) return undefined;
  const zone = (sign === '-' ? -1 : 1) * (+zoneHours * HOUR + +zoneMinutes * MINUTE);
  return lasting(date + time - zone, fraction ? 1 : seconds ? SECOND : minutes ? MINUTE : HOUR);
}

/** Any other spelling that `Date` reads, such as 'Jan 2, 2020'. */
function spelledSpan(text: string): Span | undefined {
  const isMonth = MONTH_AND_YEAR.test(text);
  const start = Date.parse(ZONE.test(text) ? text : `${isMonth ? '1 ' : ''}${text} UTC`);
  if (Number.isNaN(start)) return undefined;
  if (isMonth) return months(new Date(start).getUTCFullYear(), new Date(start).getUTCMonth() + 1, 1);
  const [clock, seconds, fraction] = CLOCK.exec(text) ?? [];
  return lasting(start, fraction ? 1 : seconds ? SECOND : clock ? MINUTE : DAY);
}

/** The year, quarter, month, day, hour, minute, second or millisecond that `text` names, if it is a date. */
export function spanOf(text: string): Span | undefined {
  const trimmed = text.trim();
  const quarter = QUARTER.exec(trimmed);
  if (quarter) return months(+quarter[1], 3 * +quarter[2] - 2, 3);
  const found = YEAR_FIRST.exec(trimmed.replace(COMPACT_DAY, '$1-$2-$3'));
  return found ? yearFirstSpan(found) : spelledSpan(trimmed);
}

/** Whether a span is longer than the unit of `times`: the longest, up to a day, of which all are whole multiples. */
export function isCoarserThan({ start, end }: Span, times: readonly number[]): boolean {
  const length = end - start + 1;
  return length > DAY || times.some((time) => Math.abs(time % length) > 0);
}
