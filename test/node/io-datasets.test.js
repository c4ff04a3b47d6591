/** The readers on the real files of vega-datasets. */
import { createReadStream, openAsBlob, readdirSync, readFileSync } from 'node:fs';
import { csvParse, tsvParse } from 'd3-dsv';
import { asyncBufferFromFile, parquetReadObjects } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { readArrow, readCsv, readJson, readParquet, streamParquet } from 'tensorweft/io';
import { expect, test } from 'vitest';
import { contents } from '../io/support.js';

const folder = 'node_modules/vega-datasets/data/';
const flights = `${folder}flights-3m.parquet`;

/** A cell as a plain reading has it, for a column of `type`. */
function plainValue(cell, type) {
  if (type === 'text') return cell.trim().replaceAll('\u00a0', ' ') || null;
  if (type === 'date') return cell ? new Date(`${cell.replace('T', ' ')} UTC`) : null;
  if (cell === '') return Number.NaN;
  return type === 'float32' ? Math.fround(cell) : Number(cell);
}

test.each(readdirSync(folder).filter((name) => /\.[ct]sv$/.test(name)))(
  '%s agrees with d3-dsv',
  async (name) => {
    const rows = (name.endsWith('tsv') ? tsvParse : csvParse)(readFileSync(folder + name, 'utf8'));
    const table = await readCsv(createReadStream(folder + name));
    expect([table.names, table.rowCount]).toEqual([rows.columns, rows.length]);
    for (const [key, values] of Object.entries(contents(table))) {
      const type = table.types[key];
      const differs = (row, i) => !Object.is(values[i]?.valueOf(), plainValue(row[key], type)?.valueOf());
      expect(rows.find(differs), key).toBeUndefined();
      // Numbers are text only if they are codes with leading zeros, or too large for 32 bits.
      if (type === 'text' && rows.every((row) => !Number.isNaN(Number(row[key])))) {
        expect(['zip_code', 'county_id', 'volume']).toContain(key);
      }
    }
  },
);

test('the volume in sp500-2000.csv is in toTensor(), with a note', async () => {
  const file = readFileSync(`${folder}sp500-2000.csv`);
  const [table, rows] = [await readCsv(file), csvParse(String(file))];
  expect(await table.toTensor().at(':, -1').array()).toEqual(rows.map(({ volume }) => Math.fround(volume)));
  expect(table.column('volume')).toEqual(rows.map(({ volume }) => volume));
  expect(table.notes).toEqual([expect.stringMatching(/column 'volume'.* rounds the column/)]);
});

test.each(['cars', 'penguins', 'gapminder'])('%s.json agrees with JSON.parse', async (name) => {
  const file = readFileSync(`${folder}${name}.json`);
  const [table, rows] = [await readJson(file), JSON.parse(file)];
  const plain = (value, type) => (type === 'text' ? value : plainValue(String(value ?? ''), type));
  expect(contents(table)).toEqual(
    Object.fromEntries(
      Object.keys(rows[0]).map((key) => [key, rows.map((row) => plain(row[key], table.types[key]))]),
    ),
  );
});

test('flights-200k.arrow agrees with its JSON twin', async () => {
  const rows = JSON.parse(readFileSync(`${folder}flights-200k.json`, 'utf8'));
  const { delay } = contents(await readArrow(readFileSync(`${folder}flights-200k.arrow`)));
  expect(delay.length).toBe(200000);
  expect(rows.findIndex((row, i) => row.delay !== delay[i])).toBe(-1);
});

test("one column of flights-3m.parquet is read from just its part of the file, and agrees with hyparquet's rows", async () => {
  const blob = await openAsBlob(flights);
  const slice = blob.slice.bind(blob);
  let bytesRead = 0;
  blob.slice = (...range) => {
    bytesRead += slice(...range).size;
    return slice(...range);
  };
  const table = await readParquet(blob, { columns: ['delay'] });
  expect([table.rowCount, table.types]).toEqual([3_000_000, { delay: 'int32' }]);
  expect(bytesRead).toBeGreaterThan(0);
  expect(bytesRead).toBeLessThan(blob.size / 3);
  const file = await asyncBufferFromFile(flights);
  const last = await parquetReadObjects({ file, compressors, columns: ['delay'], rowStart: 2_999_900 });
  expect([...(await table.column('delay').data()).subarray(-100)]).toEqual(
    last.map(({ delay }) => Number(delay)),
  );
});

test("the first batch of flights-3m.parquet agrees with hyparquet's rows", async () => {
  const { value: batch } = await streamParquet(await openAsBlob(flights), { batchSize: 500 }).next();
  const rows = await parquetReadObjects({
    file: await asyncBufferFromFile(flights),
    compressors,
    rowEnd: 500,
  });
  const column = (name) => rows.map((row) => (typeof row[name] === 'bigint' ? Number(row[name]) : row[name]));
  expect(contents(batch)).toEqual(
    Object.fromEntries(Object.keys(rows[0]).map((name) => [name, column(name)])),
  );
});
