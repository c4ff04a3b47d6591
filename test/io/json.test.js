import fc from 'fast-check';
import * as tf from 'tensorweft';
import { readJson, streamJson } from 'tensorweft/io';
import { expect, test } from 'vitest';
import { collect, contents, joined, latin1, streamOf, utf8, writtenFile } from './support.js';

const NAN = Number.NaN;
const read = async (source, options) => contents(await readJson(source, options));
const lines = (rows) => rows.map((row) => `${JSON.stringify(row)}\n`).join('');
const rows = [
  { n: 1.5, ok: true, name: 'Zoë "}" \\', day: '2024-01-31' },
  { name: '', n: null, ok: false, day: '2024-02-01T12:30:00Z', ['__proto__']: 2 },
];

test.each(
  Object.entries({
    'an array': JSON.stringify(rows),
    'an indented array with a byte-order mark': utf8(
      `\ufeff${JSON.stringify(rows, null, 2).replaceAll('\n', '\r\n')}`,
    ),
    'lines, some blank': `\n${lines(rows).replace('\n', '\n\n')}`,
    'indented objects': rows.map((row) => JSON.stringify(row, null, 1)).join('\n'),
  }),
)('%s', async (_, file) => {
  expect(Object.entries(await read(file))).toEqual([
    ['n', [1.5, NAN]],
    ['ok', [1, 0]],
    ['name', ['Zoë "}" \\', '']],
    ['day', [new Date('2024-01-31'), new Date('2024-02-01T12:30Z')]],
    ['__proto__', [NAN, 2]],
  ]);
});

test('what pandas and Python write', async () => {
  expect(await read(writtenFile('frame.json'))).toEqual({ x: [1.5, NAN, 3], name: ['a', null, 'c;d\ne;f'] });
  expect((await readJson(writtenFile('columns.json'))).notes[0]).toContain("orient='records'");
  const file = '{"x": NaN, "s": "NaN", "id": 9007199254740993}\n{"x": -Infinity, "s": NaN, "id": 1}';
  expect(await read(file)).toEqual({ x: [NAN, -Infinity], s: ['NaN', null], id: ['9007199254740993', '1'] });
  expect([(await readJson('[]')).rowCount, await collect(streamJson('[]'))]).toEqual([0, []]);
});

test("Python's NaN is also a missing list, struct or text", async () => {
  const file = '{"a": NaN, "u": NaN, "s": NaN}\n{"a": [1, 2], "u": {"k": 3}, "s": "x"}';
  expect(await read(file, { types: { s: 'text' } })).toEqual({
    a: [
      [NAN, NAN],
      [1, 2],
    ],
    'u.k': [NAN, 3],
    s: [null, 'x'],
  });
});

test('types converts strings and times, and values of several types are text with a note', async () => {
  const file = lines([
    { a: '$1,200', t: 1e12, b: 1, c: [1] },
    { a: 3, t: null, b: 'few', c: 'x' },
  ]);
  expect(await read(file, { types: { a: 'int32', t: 'date' } })).toEqual({
    a: [1200, 3],
    t: [new Date(1e12), null],
    b: ['1', 'few'],
    c: ['[1]', 'x'],
  });
  const table = await readJson(file, { columns: ['b', 'c'] });
  expect(table.notes).toHaveLength(2);
  expect(() => table.toTensor()).toThrow(/line 2, column 'b': 'few' is of another type/);
});

test('strings that may be numbers or dates have a note with the option that reads them', async () => {
  const file = lines([{ price: '1.5', zip: '01067', open: '01/02/2024', proved: '13/02/2024' }]);
  const { types, notes } = await readJson(file);
  expect(Object.values(types)).toEqual(['text', 'text', 'text', 'date']);
  expect(notes).toEqual([
    expect.stringContaining("types: {'price': 'float32'}"),
    expect.stringContaining('dayFirst'),
  ]);
  expect((await read(file, { dayFirst: true })).open).toEqual([new Date('2024-02-01')]);
  expect(await read(latin1('{"a": "\xcc\xee\xf1\xea"}'), { encoding: 'windows-1251' })).toEqual({
    a: ['Моск'],
  });
});

test.each([
  ['', /the file is empty/],
  ['rows.jsonl', /a string is the text of the file/],
  ['a,b\n1,2', /line 1 has 'a,b' where '\[' or '\{' belongs.* use readCsv/],
  ['[[1, 2]]', /line 1 has '\[1, 2\]\]' where '\{' or '\]' belongs/],
  ['[{"a": 1},\n{"a": 2}', /truncated: its array never closes/],
  ['[{"a": 1}]\n{"a": 2}', /line 2 has .* where the end belongs/],
  ['{"a": 1}\n{"a": 2', /truncated: the object on line 2/],
  ['{"a": 1}\n{"a": "x\n', /line 2 ends inside a string/],
  ['{"a": 1}\n{\'a\': 2}', /the object on line 2 is not JSON/],
  [`{"a":${'['.repeat(99)}${']'.repeat(99)}}`, /nested more than 64 deep/],
  ['{"a": 1}', /no column 'b'/, { columns: ['b'] }],
  ['{"a": "x"}', /'x', which is not a number/, { types: { a: 'float32' } }],
  [lines(Array.from({ length: 99 }, (_, i) => ({ [i]: 1 }))), /the values would take/, { maxBytes: 2000 }],
])('refuses %#: %j', (file, pattern, options) => expect(readJson(file, options)).rejects.toThrow(pattern));

test('any strings come back, wherever the pieces of a long line end', async () => {
  const unit = fc.constantFrom(...'"\\{}[],:\n é😀a');
  const texts = fc.sample(fc.string({ unit, minLength: 20, maxLength: 60 }), { seed: 5, numRuns: 500 });
  const many = Array(12).fill(texts).flat();
  const file = utf8(JSON.stringify(many.map((text) => ({ text }))));
  expect((await read(streamOf(file, 9973))).text).toEqual(many);
  expect(joined(await collect(streamJson(file, { batchSize: 700 }))).text).toEqual(many);
});

test('a stream takes late keys, structs and ragged lists, and keeps the columns that it has had', async () => {
  const stretches = [
    { a: 1, list: [1, 2], user: null, text: null },
    { list: [1], user: { age: 3 }, text: 'x', late: 5 },
    { a: 2, list: [1, 2] },
    { list: null },
  ];
  const file = lines(stretches.flatMap((row) => Array(1000).fill(row)));
  const batches = await collect(streamJson(file, { batchSize: 1000 }));
  const later = { a: 'float32', list: 'list', text: 'text', 'user.age': 'float32', late: 'float32' };
  expect(batches.slice(1).map(({ types }) => types)).toEqual([later, later, later]);
  expect(batches.map((batch) => batch.column('list') instanceof tf.RaggedTensor)).toEqual([
    false,
    true,
    true,
    true,
  ]);
  expect(batches[1].notes.join()).toMatch(/'late' is new in this batch.*ragged lists .* was lists of 2/);
  const picked = await collect(streamJson(file, { batchSize: 1000, columns: ['late'] }));
  expect(joined(picked)).toEqual(await read(file, { columns: ['late'] }));
  await expect(collect(streamJson(file, { batchSize: 1000, columns: ['lat'] }))).rejects.toThrow(
    "no column 'lat'",
  );
});

test('a stream reads little ahead, has no limit on the file, and cancels when left', async () => {
  const [state, file] = [{}, utf8(`[${Array(50000).fill('{"n":1234}')}]`)];
  for await (const batch of streamJson(streamOf(file, 1000, state), { batchSize: 10, maxBytes: 20000 })) {
    expect(batch.rowCount).toBe(10);
    break;
  }
  expect([state.sent < 70000, state.cancelled]).toEqual([true, true]);
});

test('dates with dots have the day first, unless dayFirst is false', async () => {
  const file = lines([{ d: '01.02.2024' }]);
  expect((await read(file)).d).toEqual([new Date('2024-02-01')]);
  expect((await read(file, { dayFirst: false })).d).toEqual([new Date('2024-01-02')]);
});

test('keys that are whole numbers come first', async () => {
  expect((await readJson('{"b": 1, "2024": 2, "7": 3, "a": 4}')).names).toEqual(['7', '2024', 'b', 'a']);
});
