/** The paths that read cells with no strings, against what they stand in for. */
import fc from 'fast-check';
import Papa from 'papaparse';
import { readCsv } from 'tensorweft/io';
import { MinMaxScaler } from 'tensorweft/preprocess';
import { expect, test } from 'vitest';
import { contents } from './support.js';

const sample = (arbitrary, numRuns) => fc.sample(arbitrary, { seed: 11, numRuns });
const digits = (minLength, maxLength) =>
  fc.string({ unit: fc.constantFrom(...'0123456789'), minLength, maxLength });

test.each([',', '\t', ';'])('any cells that Papa Parse writes with %j come back', async (delimiter) => {
  const cell = fc.string({ unit: fc.constantFrom(...'ab1 ,;\t"\n#é'), maxLength: 30, size: 'max' });
  const rows = sample(fc.tuple(cell, cell, cell), 3000).map((row) => [...row, 'x']);
  const header = ['a', 'b', 'c', 'd'];
  const types = Object.fromEntries(header.map((name) => [name, 'text']));
  for (const quotes of [false, true]) {
    const table = await readCsv(Papa.unparse(rows, { delimiter, quotes }), { delimiter, header, types });
    expect(header.map((name) => table.column(name))).toEqual(
      header.map((_, i) => rows.map((row) => row[i].trim() || null)),
    );
  }
});

test('a cell with quotes of its own is not taken for a quoted one, whichever path has read it', async () => {
  const file = `a,b\n"""x""",1, \n${'y,2\n'.repeat(20000)}"x",3\n`;
  const { a } = contents(await readCsv(file));
  expect([a[0], a.at(-1)]).toEqual(['"x"', 'x']);
});

test('a row of more than 65,535 characters', async () => {
  const long = 'x'.repeat(70000);
  expect(contents(await readCsv(`a,b\n${long},1.5\ny,2`))).toEqual({ a: [long, 'y'], b: [1.5, 2] });
});

test('numbers have the float32 that Number gives them, also at the midpoint of two', async () => {
  const spelled = fc
    .tuple(
      fc.constantFrom('', '-', '+'),
      digits(0, 9),
      digits(1, 24),
      fc.option(fc.integer({ min: -60, max: 40 })),
    )
    .map(
      ([sign, whole, fraction, power]) => `${sign}${whole}.${fraction}${power === null ? '' : `e${power}`}`,
    );
  const midpoints = sample(fc.integer({ min: 2 ** 23, max: 2 ** 24 }), 500).flatMap((n) =>
    [17, 19, 25].map((precision) => ((n + 0.5) / 2 ** 30).toPrecision(precision)),
  );
  const cells = [...sample(spelled, 4000), ...midpoints, '-0', '5.', '1E+2'];
  const expected = cells.map(Math.fround);
  expect(contents(await readCsv(`x\n${cells.join('\n')}`)).x).toEqual(expected);
  const german = `k;x\n${cells.map((cell) => `k; "${cell.replace('.', ',')}" `).join('\n')}`;
  expect(contents(await readCsv(german)).x).toEqual(expected);
});

test('whole and large numbers have all their digits', async () => {
  const printed =
    'a,b\n3.000000000000000000e+00,1700000000.1234567\n-7.000000000000000000e+00,"9,007,199,254,740.5"';
  const table = await readCsv(printed, { types: { a: 'int32' } });
  const { dataMin, dataMax } = await new MinMaxScaler().fit(table);
  expect([dataMin, dataMax]).toEqual([
    [-7, 1700000000.1234567],
    [3, 9007199254740.5],
  ]);
});

test.each(['1e', '1e+', '-', '1.2.3', '1 2', '12,34,5', '1,2345.5', '.e1', '1-', '1e1.5'])(
  '%j is no number',
  async (cell) => {
    const { x } = contents(await readCsv(`k,x\nk,0.5\nk,"${cell}"`));
    expect(x).toEqual(cell === '-' ? [0.5, Number.NaN] : ['0.5', cell]);
  },
);

test('times are those of Date', async () => {
  const dates = sample(
    fc.date({ min: new Date('1000-01-01'), max: new Date('9999-01-01'), noInvalidDate: true }),
    600,
  );
  const forms = [
    (iso) => iso,
    (iso) => iso.slice(0, 19).replace('T', ' '),
    (iso) => iso.slice(0, 16),
    (iso) => iso.replace('Z', '456'),
  ];
  const cells = dates.map((date, i) => forms[i % 4](date.toISOString()));
  const expected = cells.map((cell) => new Date(`${cell.replace(' ', 'T').replace('Z', '')}Z`));
  expect(contents(await readCsv(`t\n${cells.join('\n')}`)).t).toEqual(expected);
  for (const cell of [
    '2024-01-31 24:00',
    '2024-02-30 10:00',
    '2024-01-31 10:00:0',
    '2024-01-31 10:00:00.12x',
    'NA 10:00',
  ])
    expect((await readCsv(`t\n2024-01-31\n${cell}`)).types.t).toBe('text');
});
