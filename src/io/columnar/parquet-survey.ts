/**
 * Settles, before a stream's first batch, what each column is in the whole file. The footer's counts and statistics
 * mostly tell. Where they do not, the column is read ahead, a row group at a time, until its values do.
 */
import { Budget } from '../bytes/budget.js';
import { numberType } from '../table/builder.js';
import { losesDigits, MAX_FLOAT32_WHOLE, type NumberType } from '../table/numbers.js';
import type { Settled } from '../table/settled.js';
import type { ParquetField, ParquetFile } from './parquet-file.js';

/** The few of `values` that decide their type. */
function decidingValuesOf(values: Float64Array): number[] {
  let [min, max] = [0, 0];
  for (const value of values) {
    if (value < min) min = value;
    if (value > max) max = value;
  }
  const odd = [Number.isNaN, losesDigits, (value: number) => Math.abs(value % 1) > 0].map(
    (test) => values.find(test) ?? 0,
  );
  return [min, max, ...odd];
}

/** The ends of each row group's values, and NaN if it misses some; or nothing, if a group does not say. */
function statedValues(
  { groups }: ParquetFile,
  { position, kind, depth }: ParquetField,
): number[] | undefined {
  const deciding: number[] = [];
  for (const { chunks } of groups) {
    const { statistics = {}, num_values: count } = chunks[position] ?? {};
    const { min_value: min, max_value: max, null_count: gaps } = statistics;
    // The count includes empty lists, which leave no gap among the values.
    if (gaps === undefined || (gaps && depth)) return undefined;
    if (gaps) deciding.push(Number.NaN);
    if (gaps === count || kind === 'bool') continue;
    if (![min, max].every((end) => typeof end === 'number' || typeof end === 'bigint')) return undefined;
    deciding.push(Number(min), Number(max));
  }
  return deciding;
}

async function surveyNumbers(file: ParquetFile, field: ParquetField): Promise<NumberType | undefined> {
  const { kind, declared } = field;
  if (kind === 'text' || kind === 'date' || kind === 'float32' || (declared && declared !== 'list'))
    return undefined;
  const mayHaveFractions = kind === 'float64' || kind === 'decimal';
  const typeOf = (deciding: number[]): NumberType => numberType(kind, Float64Array.from(deciding));
  const isFinal = (type: NumberType): boolean => type === (mayHaveFractions ? 'fractions' : 'digits');
  const stated = statedValues(file, field);
  if (stated) {
    const type = typeOf(stated);
    const isSmall = !stated.some((value) => Math.abs(value) > MAX_FLOAT32_WHOLE);
    // Between two ends, an integer dtype holds every integer. The ends of decimals have been rounded.
    if (isSmall || (mayHaveFractions ? kind === 'float64' && isFinal(type) : type !== 'float32')) return type;
  }
  const deciding = new Set<number>();
  for (const group of file.groups) {
    const found = decidingValuesOf((await file.gather(field, [group], new Budget(file.limit))).gathered);
    for (const value of found) deciding.add(value);
    if (isFinal(typeOf(found))) break;
  }
  return typeOf([...deciding]);
}

async function surveyLists(file: ParquetFile, field: ParquetField): Promise<Settled['widths']> {
  const means = new Set(
    file.groups.map(({ chunks, rowCount }) => Number(chunks[field.position]?.num_values) / rowCount),
  );
  // Equal means are all that the footer can tell, and reading every embedding twice would be a high price for more.
  if (field.depth === 0 || (means.size === 1 && Number.isInteger([...means][0]))) return undefined;
  let widths: (number | undefined)[] = [];
  for (const group of file.groups) {
    const { levels } = await file.gather(field, [group], new Budget(file.limit));
    const seen = levels.filter(
      ({ lengths }, depth) => depth < widths.length || lengths.some((length) => length >= 0),
    );
    widths = seen.map((level, depth) => level.widthAfter(widths, depth));
    if (widths.length && widths[0] === undefined) break;
  }
  return widths;
}

/** What `field` is in every batch. A file of one row group settles it by itself. */
export async function survey(file: ParquetFile, field: ParquetField): Promise<Settled> {
  if (file.groups.length < 2) return {};
  const widths = await surveyLists(file, field);
  const holding = await surveyNumbers(file, field);
  // A missing list among equal ones is NaN, which the values alone do not show.
  const isPadded =
    field.depth === 1 && widths?.[0] && holding && holding !== 'digits' && holding !== 'fractions';
  return { widths, holding: isPadded ? 'float32' : holding };
}
