import * as tf from 'tensorweft';
import { readCsv, streamCsv } from 'tensorweft/io';
import { describe, expect, test } from 'vitest';
import { expectTensor } from '../support/compare.js';
import { collect, contents, joined, latin1, streamOf, utf8 } from './support.js';

const read = async (source, options) => contents(await readCsv(source, options));
const days = (...texts) => texts.map((text) => text && new Date(text));
const utf16 = (text, bigEndian) =>
  Uint8Array.from(
    [...text].flatMap((character) => {
      const pair = [character.charCodeAt(0) & 255, character.charCodeAt(0) >> 8];
      return bigEndian ? pair.reverse() : pair;
    }),
  );

describe('a file as people save it', () => {
  const clean =
    'name,day,price €,count\nCafé Zoë,2024-01-31,1234.5,12000\nBob,2024-02-01,-0.25,\nAl,2024-02-02,3,7\n';
  const expected = {
    name: ['Café Zoë', 'Bob', 'Al'],
    day: days('2024-01-31', '2024-02-01', '2024-02-02'),
    'price €': [1234.5, -0.25, 3],
    count: [12000, Number.NaN, 7],
  };
  const german = clean.replaceAll(',', ';').replaceAll('.', ',');
  const withDates = (spelling) => clean.replace(/(\d{4})-(\d\d)-(\d\d)/g, spelling);

  test.each(
    Object.entries({
      clean,
      'UTF-8 with a mark': utf8(`\ufeff${clean}`),
      'UTF-16': utf16(`\ufeff${clean}`),
      'UTF-16, big-endian': utf16(`\ufeff${clean}`, true),
      'UTF-16 with no mark': utf16(clean),
      'Windows-1252': latin1(clean.replace('€', '\x80')),
      'decomposed accents and no-break spaces': clean.normalize('NFD').replaceAll(' ', '\u00a0'),
      'semicolons and decimal commas': german,
      'points between thousands': german.replace('1234', '1.234').replace('12000', '12.000'),
      'spaces between thousands': german.replace('1234', '1\u202f234'),
      'quoted thousands': clean.replace('1234.5', '"1,234.5"').replace('12000', '"12,000"'),
      tabs: clean.replaceAll(',', '\t'),
      bars: clean.replaceAll(',', '|'),
      "Excel's sep line": `sep=:\n${clean.replaceAll(',', ':')}`,
      'mixed line ends': clean.replace('\n', '\r\n').replace('0\n', '0\r').trimEnd(),
      'blank lines': `\n${clean.replaceAll('\n', '\n\n  \n')}`,
      'empty rows at the end': `${clean},,,\n\n,,,\n`,
      'a title': `Sales, 2024\n\n${clean}`,
      'a padded title': `Sales;;;\n;;;\n${german}`,
      'export details': `Exported by,Ann\nRows,3\n${clean}`,
      'group names': `Who,,What,\n${clean}`,
      spaces: clean.replaceAll(',', ' , '),
      'spaces around quotes': clean.replace(/[^,\n]+/g, ' "$&" ').replace('1234', '1,234'),
      'a delimiter after each row': clean.replaceAll('\n', ',\n'),
      NA: clean.replace(',\n', ',NA\n'),
      "a spreadsheet's error": clean.replace(',\n', ',#DIV/0!\n'),
      'other digits and signs': clean.replace('-0.25', '−2.5E-1').replace('12000', '１２０００'),
      'the day first': withDates('$3/$2/$1'),
      'the month first': withDates('$2/$3/$1'),
      'dates with dots': withDates('$3.$2.$1'),
    }),
  )('%s', async (_, file) => {
    const table = await readCsv(file);
    expect(table.names).toEqual(Object.keys(expected));
    expect(contents(table)).toEqual(expected);
  });

  test('the notes say what was decided', async () => {
    expect((await readCsv(clean)).notes).toEqual([]);
    expect((await readCsv('a,b\n,-\n1,2')).notes).toEqual([expect.stringContaining('skipLines: [2]')]);
    const { notes } = await readCsv(latin1('Title\na,b\né,1\n'));
    expect(notes).toEqual([
      expect.stringMatching(/line 3 .* Windows-1252/),
      expect.stringMatching(/^Line 2 is the header/),
    ]);
  });

  test('characters, line ends and quoted cells that straddle the pieces of a long file', async () => {
    const cell = 'é€😀, "x"\ny';
    const long = `${'z\n'.repeat(100000)}z`;
    const row = `"${cell.replaceAll('"', '""').replace('\n', '\r\n')}",10\r\n`;
    const text = `a,b\r\n${row.repeat(70000)}"${long}",2\r\n`;
    const { a } = await read(streamOf(utf8(text), 9973), { columns: ['a'] });
    expect([a.length, ...new Set(a)]).toEqual([70001, cell, long]);
    await expect(readCsv(`${text}1,2,3`, { columns: [] })).rejects.toThrow('line 240003, column 3');
  });
});

describe('what is ambiguous names the place and the option', () => {
  test.each([
    [
      'a;b\nx;1,234',
      /line 2, column 'b': '1,234' is 1234 .* 1.234 .* decimal: ','/,
      { decimal: '.' },
      { a: ['x'], b: [1234] },
    ],
    ['a;b\nx;1.500', /line 2, column 'b': '1.500' .* decimal/, { decimal: ',' }, { a: ['x'], b: [1500] }],
    ['d\n01/02/2024', /line 2, column 'd': .* dayFirst/, { dayFirst: true }, { d: days('2024-02-01') }],
    [
      '1,2\n3,4',
      /line 1, column 1: .* header: false/,
      { header: false },
      { column1: [1, 3], column2: [2, 4] },
    ],
    ['1,2\n3,4', /header: true/, { header: true }, { 1: [3], 2: [4] }],
    ['x,0.5\ny,4', /line 1, column 2: '0.5'/, { header: ['k', 'v'] }, { k: ['x', 'y'], v: [0.5, 4] }],
    [
      'a,b\n1,2\n3',
      /line 3, column 'b': .*truncated.* padRows/,
      { padRows: true },
      { a: [1, 3], b: [2, Number.NaN] },
    ],
    ['a,b\n1,2\nSource: me', /line 3, .* skipFooter/, { skipFooter: 1 }, { a: [1], b: [2] }],
    ['a\n1,5\n2,5', /line 2, column 2: .* delimiter/, { delimiter: ';' }, { a: [1.5, 2.5] }],
    [
      'a,b\nx,1\ny,2\nTotal,3',
      /line 4, column 'a': .* skipFooter: 1/,
      { skipFooter: 1 },
      { a: ['x', 'y'], b: [1, 2] },
    ],
    [
      'a,b\nkg,m\n1,2\n3,4',
      /line 2, column 1: 'kg' .* skipLines: \[2\]/,
      { skipLines: [2] },
      { a: [1, 3], b: [2, 4] },
    ],
    ['a,b\nkg,m\n1,2\n3,4', /skipLines: 1/, { skipLines: 1 }, { kg: [1, 3], m: [2, 4] }],
    ['a\nx\n"5" disk', /line 3 has text after .* quote: false/, { quote: false }, { a: ['x', '"5" disk'] }],
    ['a\n"x\ny', /line 2 has a quote that never closes/, { quote: false }, { a: ['"x', 'y'] }],
    [
      latin1('a\n\xcc\xee\xf1\xea\xe2\xe0'),
      /line 2 .* encoding/,
      { encoding: 'windows-1251' },
      { a: ['Москва'] },
    ],
    [latin1('a\n\xc3\xa9\n\xe9'), /line 3 .* encoding/, { encoding: 'utf-8' }, { a: ['é', '\ufffd'] }],
  ])('%#: %s', async (file, pattern, options, expected) => {
    await expect(readCsv(file)).rejects.toThrow(pattern);
    expect(await read(file, options)).toEqual(expected);
  });

  test.each([
    ['', undefined, /^readCsv: the file is empty/],
    ['data/train.csv', undefined, /a string is the text of the file/],
    [latin1('\x1f\x8b\x08'), undefined, /gzip/],
    ['a,b\nr1,1,2\nr2,3,4', undefined, /line 2, column 3: '2' belongs to no column/],
    ['a\n1', { seperator: ';' }, /no option 'seperator'/],
    ['a\n1', { encoding: 'utf-8', columns: ['A'] }, /no column 'A'.* Did you mean 'a'/],
    ['a\n1', { types: { b: 'text' } }, /no column 'b'/],
    ['a\n1\n2.5', { types: { a: 'int32' } }, /line 3, column 'a': '2.5' does not fit int32/],
    ['a\n1\nx', { types: { a: 'float32' } }, /line 3, column 'a': 'x' is not a number/],
    ['a\n2023-02-29', { types: { a: 'date' } }, /line 2, .* is not a date/],
    ['a\n1\n2\n', { maxBytes: 5 }, /the file would take/],
  ])('refuses %#: %s', (file, options, pattern) => expect(readCsv(file, options)).rejects.toThrow(pattern));
});

describe('types', () => {
  test.each([
    [['16777216', '0'], 'float32', [16777216, 0]],
    [['16777217', '-1'], 'int32', [16777217, -1]],
    [['16777217.0', '1.0'], 'int32', [16777217, 1]],
    [['4294967295', '1'], 'uint32', [4294967295, 1]],
    [['16777217', 'NA'], 'text', ['16777217', 'NA']],
    [['16777217', '0.5'], 'float32', [16777216, 0.5]],
    [['9007199254740993', '1'], 'text', ['9007199254740993', '1']],
    [['6e23', '-inf'], 'float32', [Math.fround(6e23), -Infinity]],
    [['10', '00501'], 'text', ['10', '00501']],
    [['TRUE', 'false'], 'bool', [1, 0]],
    [['true', 'NA'], 'float32', [1, Number.NaN]],
    [['NA', 'DE', ''], 'text', ['NA', 'DE', null]],
    [['0x10', '1'], 'text', ['0x10', '1']],
    [
      ['2024-01-31T12:30:15.25+01:00', '', 'Jan 5 2000 1:05 PM'],
      'date',
      days('2024-01-31T11:30:15.250Z', null, '2000-01-05T13:05Z'),
    ],
  ])('%j is %s', async (cells, type, values) => {
    const table = await readCsv(`k,v\n${cells.map((cell) => `x,${cell}`).join('\n')}`);
    expect([table.types.v, contents(table).v]).toEqual([type, values]);
  });

  test('options choose columns, types and missing values', async () => {
    const file = 'zip,label,cost,t,junk\n007,1,"$1,200.50",-999,01/02/2024\n010,0,($3),4,01/02/2024';
    const types = { zip: 'int32', label: 'bool', cost: 'float32' };
    const table = await readCsv(file, { columns: ['t', 'zip', 'label', 'cost'], types, missing: ['-999'] });
    expect(Object.values(table.types)).toEqual(['float32', 'int32', 'bool', 'float32']);
    expect(contents(table)).toEqual({ t: [Number.NaN, 4], zip: [7, 10], label: [1, 0], cost: [1200.5, -3] });
    expect(await read(' a  b\n 1   2', { delimiter: ' ' })).toEqual({ a: [1], b: [2] });
  });

  test('a missing number matches by value among numbers, and by its letters elsewhere', async () => {
    const NAN = Number.NaN;
    const missing = ['-999', '7', '9,999', '9007199254740993'];
    for (const [cells, values, options] of [
      [
        ['-999.0', '-9.99e2', '-999.00001', '1.5'],
        [NAN, NAN, -999, 1.5],
      ],
      [
        ['-999,0', '1,5'],
        [NAN, 1.5],
      ],
      [
        ['-999.0', '5000000001'],
        [null, '5000000001'],
      ],
      [
        ['-999.0', '-999', 'x', 'y'],
        ['-999.0', null, 'x', 'y'],
      ],
      [
        ['007', '7', '12'],
        ['007', null, '12'],
      ],
      [['007', '12'], [NAN, 12], { types: { v: 'float32' } }],
      [
        ['9999', '9,999'],
        [9999, NAN],
      ],
      [
        ['9007199254740992', '9007199254740993'],
        ['9007199254740992', null],
      ],
      [['-999.000', '1'], [-999000, 1], { decimal: ',' }],
    ]) {
      const file = `k;v\n${cells.map((cell) => `x;${cell}`).join('\n')}`;
      expect((await read(file, { missing, header: true, ...options })).v).toEqual(values);
    }
    await expect(readCsv('k;v\nx;-999.000', { missing })).rejects.toThrow('decimal');
  });

  test('dates with dots follow dayFirst: false, unless their column shows otherwise', async () => {
    const file = 'open,month,day\n01.02.2024,01.02.2024,01.02.2024\n01.03.2024 10:30,01.31.2024,31.01.2024';
    const day = days('2024-02-01', '2024-01-31');
    expect(await read(file, { dayFirst: false })).toEqual({
      open: days('2024-01-02', '2024-01-03T10:30Z'),
      month: days('2024-01-02', '2024-01-31'),
      day,
    });
    expect(await read(file)).toEqual({
      open: days('2024-02-01', '2024-03-01T10:30Z'),
      month: ['01.02.2024', '01.31.2024'],
      day,
    });
    const long = `d\n31.01.2024\n${'01.02.2024\n'.repeat(2500)}`;
    const batches = await collect(streamCsv(long, { dayFirst: false, batchSize: 1000 }));
    expect(batches.at(-1).column('d').at(-1)).toEqual(day[0]);
  });

  test('every column gets a name of its own', async () => {
    expect((await readCsv(',x,x,x.1,__proto__\n0,1,2,3,4')).names).toEqual([
      'column1',
      'x',
      'x.2',
      'x.1',
      '__proto__',
    ]);
    expect(await read('a,b\n')).toEqual({ a: [], b: [] });
  });
});

describe('Table', () => {
  const file = 'name,x,ok,id\na,0.5,true,16777217\nb,2,false,3';

  test('toTensor joins columns, and a note tells what it rounds', async () => {
    const table = await readCsv(file);
    await expectTensor(table.toTensor(['ok', 'x']), {
      shape: [2, 2],
      dtype: 'float32',
      values: [1, 0.5, 0, 2],
    });
    await expectTensor(table.toTensor(['id', 'ok']), { dtype: 'int32', values: [16777217, 1, 3, 0] });
    expect(table.notes).toEqual([
      expect.stringMatching(/^line 2, column 'id': '16777217' is 16777216 in float32/),
    ]);
    await expectTensor(table.toTensor(), {
      values: [0.5, 1, 16777216, 2, 0, 3],
    });
    expect(() => table.toTensor(['x'], { dtype: 'int32' })).toThrow('is 0.5, which int32 cannot hold');
    expect(() => table.toTensor(['name'])).toThrow("'name' holds text");
    expect(() => table.column('X')).toThrow(/^column: there is no column 'X'/);
  });

  test('a column of numbers with one bad cell is not left out in silence', async () => {
    const table = await readCsv('a,b\n1,2\n3,4\n5,about 6');
    expect(table.notes).toEqual([expect.stringContaining("line 4, column 'b'")]);
    expect(() => table.toTensor()).toThrow(/line 4, column 'b': 'about 6' is not a number. Pass missing/);
  });

  test('what is taken from it can be changed or disposed', async () => {
    const table = await readCsv(file);
    table.column('name').pop();
    (await table.column('x').data()).fill(9);
    const doubled = tf.tidy(() => table.column('x').mul(2));
    expect(await doubled.array()).toEqual([1, 4]);
    expect(contents(table)).toMatchObject({ name: ['a', 'b'], x: [0.5, 2] });
  });
});

describe('streamCsv', () => {
  const rows = (count) => Array.from({ length: count }, (_, i) => `${i};${i},5;row ${i}\n`).join('');

  test('gives the rows of readCsv in batches, with progress', async () => {
    const file = new Blob([`n;x;s\n${rows(10000)}`]);
    const reports = [];
    const batches = await collect(
      streamCsv(file, { batchSize: 4500, onProgress: (report) => reports.push(report) }),
    );
    expect(batches.map(({ rowCount }) => rowCount)).toEqual([4500, 4500, 1000]);
    const whole = await read(file);
    for (const name of ['n', 'x', 's'])
      expect(batches.flatMap((batch) => contents(batch)[name])).toEqual(whole[name]);
    expect(reports[0].bytesRead).toBeLessThan(file.size);
    expect(reports[2]).toEqual({ bytesRead: file.size, totalBytes: file.size, rowsRead: 10000 });
  });

  test('reads little ahead of its batch, has no limit on the file, and cancels when left', async () => {
    const state = {};
    for await (const batch of streamCsv(streamOf(utf8(`n;x;s\n${rows(50000)}`), 1000, state), {
      batchSize: 10,
      maxBytes: 20000,
    })) {
      expect(batch.rowCount).toBe(10);
      break;
    }
    expect(state.sent).toBeLessThan(70000);
    expect(state.cancelled).toBe(true);
  });

  const ending = (row) => collect(streamCsv(`n;x;s\n${rows(1000)}${row}`, { batchSize: 500 }));

  test('the first rows settle the types and the decimal mark', async () => {
    expect(contents((await ending(';1.500;7'))[2])).toEqual({ n: [Number.NaN], x: [1500], s: ['7'] });
    const last = (await ending('1;20000001;s'))[2];
    expect([last.types.x, await last.toTensor(['x'], { dtype: 'int32' }).item()]).toEqual([
      'float32',
      20000001,
    ]);
  });

  test.each([
    ['x', 'text', 'x'],
    ['007', 'text', '007'],
    ['16777217', 'int32', 16777217],
  ])('a later %s keeps its value, and the batch tells of its type', async (cell, type, value) => {
    const last = (await ending(`${cell};1;s`))[2];
    expect([last.types.n, contents(last).n]).toEqual([type, [value]]);
    expect(last.notes.at(-1)).toContain(`'n' is ${type} in this batch, and was float32 in the first`);
    if (type === 'text') expect(() => last.toTensor()).toThrow(/line 1002, column 'n'/);
  });

  test.each([
    ['word', 'text'],
    ['2024-01-31', 'date'],
    ['true', 'bool'],
  ])('a column may be empty until it has a %s', async (cell, type) => {
    const file = `n,late\n${'1,\n'.repeat(1000)}${`2,${cell}\n`.repeat(1000)}${'3,\n'.repeat(5)}`;
    const batches = await collect(streamCsv(file, { batchSize: 1000 }));
    expect(batches.map(({ types }) => types.late)).toEqual([
      'float32',
      type,
      type === 'bool' ? 'float32' : type,
    ]);
    expect(batches[1].notes[0]).toContain('was empty in the first');
  });

  test('a doubt that later rows settle is none', async () => {
    const file = `d;x\n${'01/02/2024;1.500\n'.repeat(2500)}13/02/2024;1,5\n`;
    const batches = await collect(streamCsv(file, { batchSize: 1000 }));
    expect(batches.map(({ rowCount }) => rowCount)).toEqual([1000, 1000, 501]);
    expect(joined(batches)).toEqual(await read(file));
    await expect(collect(streamCsv(file, { batchSize: 1000, maxBytes: 10000 }))).rejects.toThrow('dayFirst');
  });

  test('footers and empty rows are as in readCsv, wherever a batch ends', async () => {
    const file = `a,b\n${'1,2\n'.repeat(999)},\n,\n3,4\n,\nSource: me\n,\n`;
    for (const [keepEmptyRows, count] of [
      [undefined, 1002],
      [false, 1000],
      [true, 1003],
    ]) {
      const options = { skipFooter: 1, keepEmptyRows };
      const whole = await read(file, options);
      expect(whole.a).toHaveLength(count);
      expect(joined(await collect(streamCsv(file, { ...options, batchSize: 1000 })))).toEqual(whole);
    }
  });
});
