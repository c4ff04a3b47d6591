import { readCsv, readXlsx } from 'tensorweft/io';
import { expect, test } from 'vitest';
import { arrayFile, contents, utf8, writtenFile } from './support.js';

const sales = writtenFile('sales.xlsx');

test('a sheet with a title, a margin, dates, codes, an error and ids', async () => {
  const table = await readXlsx(new Blob([sales]), { skipLines: [1] });
  expect(Object.entries(contents(table))).toEqual([
    ['day', [new Date('2024-03-01'), new Date('2024-03-02T12:30Z'), null]],
    ['zip', ['01067', '80331', '10115']],
    ['price', [1234.5, Number.NaN, 1.125]],
    ['paid', [1, 0, 1]],
    ['id', ['20000000001', '20000000002', '20000000003']],
  ]);
  const unaided = await readXlsx(sales, { decimal: ',' });
  expect(contents(unaided)).toEqual(contents(table));
  expect(unaided.notes.slice(0, 2)).toEqual([
    expect.stringMatching(/^The first sheet, 'March', was read. Pass sheet: 'Times'/),
    expect.stringMatching(/^Line 3 is the header/),
  ]);
});

test.each(['Times', 1])('the times in sheet %j are right to the second', async (sheet) => {
  const times = Array.from({ length: 40 }, (_, i) => new Date(Date.UTC(2024, 0, 31, 0, 37 * i, i)));
  expect(contents(await readXlsx(sales, { sheet }))).toEqual({ t: times });
});

test("dates counted from 1904, and pandas' frame with its index", async () => {
  expect(contents(await readXlsx(writtenFile('1904.xlsx')))).toEqual({ day: [new Date('2024-03-01')] });
  const table = await readXlsx(writtenFile('frame.xlsx'));
  expect([contents(table), table.indexNames]).toEqual([
    contents(await readCsv(writtenFile('frame.csv'))),
    ['column1'],
  ]);
});

test('one far cell is refused before the sheet is filled up to it, and spares the other sheets', async () => {
  const file = writtenFile('far.xlsx');
  await expect(readXlsx(file, { sheet: 'far' })).rejects.toThrow("the cells of the sheet 'far' would take");
  expect(contents(await readXlsx(file))).toEqual({ a: [1] });
});

test.each([
  [sales, { sheet: 'march' }, /no sheet 'march'.* Did you mean 'March'/],
  [sales, { sheet: 3 }, /no sheet 3, counted from 0/],
  [sales, { sheet: 'Empty' }, /the sheet 'Empty' is empty/],
  [sales, { delimiter: ';' }, /no option 'delimiter'/],
  [sales, { maxBytes: sales.length }, /the unpacked archive would take/],
  [sales.subarray(0, 3000), {}, /truncated/],
  [arrayFile('readNpz', 'stored'), {}, /Use readNpz/],
  [utf8('a,b\n1,2'), {}, /expected an xlsx file, but this is a file that starts with 'a,b/],
])('refuses %#', (file, options, pattern) => expect(readXlsx(file, options)).rejects.toThrow(pattern));
