/** A column as the file has it: its first cells and its distribution. */
import * as tf from 'tensorweft';
import { count, exactly } from '../../tables/wording.js';
import { BINS, measure } from '../shell/measure.js';

export const FIRST_ROWS = 6;
const LIST_CHARACTERS = 40;

/** One bar for each `[category, count]`, or for the most frequent if there are many. */
export function categoryBars(entries) {
  const isCut = entries.length > BINS;
  const shown = isCut ? entries.toSorted((a, b) => b[1] - a[1]).slice(0, BINS) : entries;
  const label = ([category]) => (typeof category === 'number' ? exactly(category) : (category ?? 'missing'));
  return { labels: shown.map(label), counts: shown.map(([, count]) => count), isCut };
}

function ofText(texts, { categories }) {
  const present = [...categories].filter(([text]) => text !== null);
  present.sort(([a], [b]) => (a < b ? -1 : 1));
  const bars = present.length ? categoryBars(present) : { counts: [] };
  return { cells: texts.slice(0, FIRST_ROWS), distribution: { ...bars, missing: categories.get(null) } };
}

/** On the host, as float32 would not hold milliseconds. */
function ofDates(dates) {
  let [min, max, missing] = [Infinity, -Infinity, 0];
  for (const date of dates) {
    if (date) [min, max] = [Math.min(min, date.getTime()), Math.max(max, date.getTime())];
    else missing++;
  }
  const counts = Array(missing === dates.length ? 0 : BINS).fill(0);
  for (const date of dates)
    if (date) counts[Math.min(BINS - 1, Math.floor((BINS * (date.getTime() - min)) / (max - min || 1)))]++;
  const spell = (date) =>
    date
      ?.toISOString()
      .replace(/(T00:00)?(:00)?\.000Z$/, '')
      .replace('T', ' ') ?? null;
  return {
    cells: dates.slice(0, FIRST_ROWS).map(spell),
    distribution: { counts, min, max, missing, isDate: true },
  };
}

async function ofNumbers(values, { digits }) {
  const first = tf.tidy(() => values.at({ stop: FIRST_ROWS }));
  const [numbers, distribution] = await Promise.all([first.array(), measure(() => values)]).finally(() =>
    first.dispose(),
  );

  return {
    cells:
      digits?.slice(0, FIRST_ROWS) ??
      numbers.map((value) => (Number.isNaN(value) ? null : exactly(Number(value)))),
    distribution,
  };
}

async function ofLists(lists) {
  const rows = Array.isArray(lists) ? lists : await lists.array().finally(() => lists.dispose());
  const spell = (list) => {
    const text = JSON.stringify(list, (_, item) => {
      if (typeof item === 'bigint') return String(item);
      return typeof item === 'number' ? Number(exactly(item)) : item;
    });
    return text.length > LIST_CHARACTERS ? `${text.slice(0, LIST_CHARACTERS)}…` : text;
  };
  const lengths = new Map();
  for (const { length } of rows) lengths.set(length, (lengths.get(length) ?? 0) + 1);
  const bars = [...lengths]
    .sort(([a], [b]) => a - b)
    .map(([length, times]) => [count(length, 'item'), times]);
  return { cells: rows.slice(0, FIRST_ROWS).map(spell), distribution: categoryBars(bars) };
}

/** Resolves to `{cells, distribution}`. A missing cell is null. */
export const lookBefore = async (dataset, column) =>
  ({ text: ofText, date: ofDates, number: ofNumbers, list: ofLists })[column.kind](
    dataset.valuesOf(column),
    column,
  );
