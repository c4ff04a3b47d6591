/** The page in examples/page, as a user meets it. Expected values come from plain loops. */
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import * as tf from 'tensorweft';
import { readNpy, readSparseNpz, writeNpy } from 'tensorweft/io';
import { fromJSON } from 'tensorweft/preprocess';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { wavFile } from '../../examples/page/sound/sample.js';
import tables from '../fixtures/tables.json';
import { writtenFile } from '../io/support.js';
import { startSession } from './session.js';

const penguins = JSON.parse(readFileSync('node_modules/vega-datasets/data/penguins.json', 'utf8'));

let session;
let user;
beforeAll(async () => {
  await tf.setBackend('cpu');
  session = await startSession();
});
afterAll(() => session.close());
afterEach(() => expect(user.faults).toEqual([]));

async function openOn(backend, url = session.url) {
  await user?.page.close();
  user = await session.open(url);
  await user.page.getByLabel('Backend').selectOption(backend);
}

const downloaded = async (name = 'Download tensors') => readNpy((await user.download(name)).bytes);
const near = (rows) => rows.map((row) => (Array.isArray(row) ? near(row) : expect.closeTo(row, 4)));

function preparedPenguins() {
  const standardized = (name) => {
    const present = penguins.map((row) => row[name]).filter((value) => value !== null);
    const mean = present.reduce((a, b) => a + b) / present.length;
    const std = Math.sqrt(present.reduce((sum, value) => sum + (value - mean) ** 2, 0) / penguins.length);
    return (row) => ((row[name] ?? mean) - mean) / std;
  };
  const oneHot = (name, categories) => (row) => categories.map((category) => Number(row[name] === category));
  const parts = [
    ...['Beak Length (mm)', 'Beak Depth (mm)', 'Flipper Length (mm)', 'Body Mass (g)'].map(standardized),
    oneHot('Species', ['Adelie', 'Chinstrap', 'Gentoo']),
    oneHot('Island', ['Biscoe', 'Dream', 'Torgersen']),
    oneHot('Sex', ['.', 'FEMALE', 'MALE', null]),
  ];
  return penguins.map((row) => parts.flatMap((part) => part(row)));
}

/** Eight pixels by four: the middle square is orange above and blue below, between white margins. */
const picture = async () =>
  user.page.evaluate(async () => {
    const pen = new OffscreenCanvas(8, 4).getContext('2d');
    for (const [colour, ...box] of [
      ['#fff', 0, 0, 8, 4],
      ['#ff6600', 2, 0, 4, 2],
      ['#0033cc', 2, 2, 4, 2],
    ]) {
      pen.fillStyle = colour;
      pen.fillRect(...box);
    }
    return [...new Uint8Array(await (await pen.canvas.convertToBlob()).arrayBuffer())];
  });

async function runCell(code) {
  await user.button('Add a cell').click();
  const cell = user.panel.locator('.cell').last();
  await cell.getByLabel('Code').fill(code);
  await user.settled(() => cell.getByLabel('Code').press('Control+Enter'));
  return cell.locator('.outputs > *').allTextContents();
}

describe.each([
  ['webgpu', 'on WebGPU'],
  ['cpu', 'on the CPU'],
])('on the backend %s', (backend, where) => {
  beforeAll(() => openOn(backend));

  test('the sample is shown before and after, and downloads with a pipeline that repeats it', async () => {
    await user.press('Try the sample');
    expect(await user.status()).toContain(where);
    expect((await user.texts('.invitation'))[0]).toContain('Palmer Station');
    expect(await user.texts('.sides h2')).toEqual(['Before 344 rows, 7 columns', 'After [344, 14] float32']);
    expect(await user.texts('.before tr:nth-child(2) td')).toEqual(Object.values(penguins[0]).map(String));
    expect((await user.texts('.after tr:nth-child(5) td')).join(' ')).toBe('0 0 0 0 1 0 0 0 0 1 0 0 0 1');
    expect(await user.texts('[data-name=Species] .after title')).toEqual([
      'Adelie: 152',
      'Chinstrap: 68',
      'Gentoo: 124',
    ]);

    const bars = async (side) =>
      (await user.texts(`[data-name="Body Mass (g)"] .${side} title`)).map((text) =>
        Number(text.split(': ')[1]),
      );
    const masses = Array(24).fill(0);
    for (const { 'Body Mass (g)': mass } of penguins)
      if (mass) masses[Math.min(23, Math.floor((mass - 2700) / 150))]++;
    expect(await bars('before')).toEqual(masses);
    expect((await bars('after')).reduce((a, b) => a + b)).toBe(344);

    const expected = near(preparedPenguins());
    expect(await (await downloaded()).array()).toEqual(expected);
    const { name, bytes } = await user.download('Download pipeline');
    expect(name).toBe('penguins-pipeline.json');
    expect(await fromJSON(JSON.parse(bytes)).transform(penguins).array()).toEqual(expected);
  });

  test('a picture becomes an input, and the downloaded code makes the same', async () => {
    await user.tab('Picture');

    await user.give('flag.png', await picture());
    expect(await user.texts('.sides h2')).toEqual([
      'Before [4, 8, 3] uint8',
      'After [1, 3, 224, 224] float32',
    ]);
    expect(await user.status()).toContain(where);
    const input = await downloaded('Download tensor');
    const normalized = (colour) =>
      colour.map((byte, i) => (byte / 255 - [0.485, 0.456, 0.406][i]) / [0.229, 0.224, 0.225][i]);
    expect(await input.at('0, :, 0, 0').array()).toEqual(near(normalized([255, 102, 0])));
    expect(await input.at('0, :, -1, -1').array()).toEqual(near(normalized([0, 51, 204])));

    const code = String((await user.download('Download code')).bytes);
    const prepare = new Function(
      'tf',
      code.replace(/^import.*/, '').replace('export const prepare =', 'return'),
    )(tf);
    const colourAt = (i) =>
      i % 8 < 2 || i % 8 > 5 ? [255, 255, 255] : i < 16 ? [255, 102, 0] : [0, 51, 204];
    const data = Uint8Array.from(Array.from({ length: 32 }, (_, i) => [...colourAt(i), 255]).flat());
    expect(await prepare({ data, width: 8, height: 4 }).sub(input).abs().max().item()).toBeLessThan(1e-5);
  });

  test('a sound becomes a spectrogram, and the downloaded code makes the same', async () => {
    await user.tab('Sound');
    const tone = new Float32Array(22050).map((_, i) => 0.5 * Math.sin((2 * Math.PI * 1000 * i) / 44100));
    await user.give('tone.wav', await wavFile('tone.wav', tone, 44100).arrayBuffer());
    expect(await user.texts('.before h2')).toEqual(['Waveform 0.50 s, 1 channel']);
    const decibels = await downloaded('Download tensor');
    expect(decibels.shape).toEqual([80, 51]);
    // 1 kHz is 15 mels of the 45.2 up to 8 kHz, and so nearest to the 27th of 81 steps.
    expect(await decibels.at(':, 25').argMax().item()).toBe(26);
    const code = (await user.download('Download code')).bytes.toString();
    const prepare = new Function(
      'tf',
      code.replace(/^import.*/, '').replace('export const prepare =', 'return'),
    )(tf);
    expect(await prepare(tone, 44100).at(26).sub(decibels.at(26)).abs().max().item()).toBeLessThan(0.01);
  });

  test('the notebook runs its examples, with tables, heat maps and an error in place', async () => {
    await user.tab('Notebook');
    await user.panel.getByText(`Ran ${where}`).waitFor();
    expect((await user.texts('.cell:nth-child(1) td')).map(Number)).toEqual([-1, -1, -1, 0, 0, 0, 1, 1, 1]);
    expect(await user.panel.locator('.cell:nth-child(2) img').count()).toBe(2);
    expect(await user.texts('.error > *')).toEqual([
      expect.stringMatching(/add: shapes \[3, 3\] and \[2\]/),
      'line 2: x.add([1, 2])',
    ]);
    expect(await runCell('tf.getBackend()')).toEqual([backend]);
  });
});

describe('the table tab', () => {
  beforeAll(() => openOn('cpu'));

  test('a dropped file follows the chosen steps and uses', async () => {
    const dataTransfer = await user.page.evaluateHandle(() => {
      const transfer = new DataTransfer();
      transfer.items.add(
        new File(['a,label,kind,day\n0,7,y,2024-01-31\n,8,x,\n1,9,,2024-02-01\n8,7,y,2024-02-02'], 'a.csv'),
      );
      return transfer;
    });
    await user.settled(() => user.panel.locator('.drop').dispatchEvent('drop', { dataTransfer }));
    await user.choose('missing', 'median');
    await user.choose('scale', 'minmax');
    await user.use('label', 'keep');
    await user.use('kind', 'drop');
    await user.choose('text', 'ordinal');
    // The month of the missing date is the median.
    expect(await (await downloaded()).at(':, 2').array()).toEqual([0, 1, 1, 1]);
    expect(await user.texts('.after th')).toEqual(expect.arrayContaining(['day_weekday', 'day_month_sin']));
    await user.use('day', 'drop');
    expect(await (await downloaded()).array()).toEqual(
      near([
        [0, 7, 1],
        [0.125, 8, 0],
        [0.125, 9, -1],
        [1, 7, 1],
      ]),
    );
    expect(await user.texts('[data-name=day] > p')).toEqual(['dates · 1 missing']);
    await user.choose('missing', 'mean');
    await user.choose('scale', 'standard');
    await user.choose('text', 'auto');
  });

  test("a reader's errors and notes offer the options that settle them", async () => {
    await user.give(
      'sales.csv',
      'Sales\n\nday;price;sold\n01/02/2024;1.234;3\n03/04/2024;2.345;few\n05/06/2024;3.000;5\n',
    );
    expect(await user.texts('.error button')).toEqual([
      'dayFirst: true',
      'dayFirst: false',
      "types: {day: 'text'}",
    ]);
    await user.press('dayFirst: true');
    await user.press("decimal: ','");
    expect((await user.texts('.note'))[0]).toContain('Line 3 is the header');
    await user.press("missing: ['few']");
    expect(await user.texts('.before tr:nth-child(3) td')).toEqual(['2024-04-03', '2345', 'missing']);

    const type = async (options) => {
      await user.panel.getByRole('textbox').fill(options);
      await user.press('Read again');
    };
    await user.panel.locator('summary').click();
    await type('price only');
    expect((await user.texts('.error'))[0]).toContain("Write the reader's options like");
    await type("columns: ['price'], decimal: '.'");
    expect(await user.texts('.before td')).toEqual(['1.234', '2.345', '3']);
  });

  test('a file with nothing to prepare says why, and leaves no download of the last one', async () => {
    for (const [content, words] of [
      ['', 'empty'],
      ['a,b\n', 'no rows'],
      ['[{"a": 1}', 'readJson'],
      ['BZh91AY&SY', 'bzip2'],
      ['PAR1\x15 cut short', 'readParquet'],
    ]) {
      await user.give('file.csv', content);
      expect((await user.texts('.error'))[0]).toContain(words);
      expect(await user.button('Download tensors').count()).toBe(0);
    }
  });

  test('a workbook, and compressed JSON with lists', async () => {
    await user.give('sales.xlsx', writtenFile('sales.xlsx'));
    expect(await user.texts('.before tr:nth-child(3) td')).toEqual([
      '2024-03-02 12:30',
      '80331',
      'missing',
      '0',
      '20000000002',
    ]);
    await user.press("sheet: 'Times'");
    expect(await user.texts('.sides h2')).toEqual(['Before 40 rows, 1 column', 'After [40, 10] float32']);
    const rows = [
      { emb: [1, 4], tokens: [7], tags: ['<b>'] },
      { emb: [3, 2], tokens: [8, 9], tags: [] },
    ];
    await user.give('rows.jsonl.gz', gzipSync(rows.map((row) => JSON.stringify(row)).join('\n')));
    expect(await user.texts('.before tr:nth-child(2) td')).toEqual(['1', '4', '[7]', '["<b>"]']);
    const { name, bytes } = await user.download('Download tensors');
    expect([name, await (await readNpy(bytes)).array()]).toEqual([
      'rows-prepared.npy',
      [
        [-1, 1],
        [1, -1],
      ],
    ]);
  });

  test('a column that cannot be fitted can be left out', async () => {
    await user.give('file.csv', 'a,b\n1,inf\n3,4\n');
    expect((await user.texts('.error'))[0]).toContain("column 'b'");
    expect(await user.button('Download tensors').isDisabled()).toBe(true);
    await user.use('b', 'drop');
    expect(await (await downloaded()).array()).toEqual([[-1], [1]]);
  });

  test('markup in a file stays text', async () => {
    const markup = '<img src=x onerror=alert(1)>';
    await user.give(`${markup}.csv`, `${markup},n\n${markup},1\nb,2\nb,${markup}\nb,4\n`);
    expect(await user.texts('.column h3')).toEqual([markup, 'n']);
    expect(await user.page.locator('img').count()).toBe(0);
  });

  test('thousands of categories are codes at first, and sparse when one-hot', async () => {
    const codes = Array.from({ length: 9000 }, (_, row) => (row * 7) % 3000);
    await user.give(
      'many.csv',
      `name,item\n${codes.map((code, row) => `n${row},i${1000 + code}`).join('\n')}`,
    );
    expect(await (await downloaded()).flatten().array()).toEqual(codes);
    await user.use('item', 'onehot');
    const { name, bytes } = await user.download('Download tensors');
    const features = await readSparseNpz(bytes);
    expect([name, features.denseShape]).toEqual(['many-prepared.npz', [9000, 3000]]);
    expect(await features.indices.array()).toEqual(codes.map((code, row) => [row, code]));
  });

  test('a wide npy array shows its columns in parts, and fits a narrow window', async () => {
    await user.give('wide.npy', await writeNpy(tf.range(0, 60).reshape([2, 5, 6])));
    expect((await user.texts('.note'))[0]).toContain('flattened');
    expect(await user.texts('.column')).toHaveLength(24);
    await user.press('Show more of the other 6 columns');
    expect(await user.texts('.column')).toHaveLength(30);
    expect(await (await downloaded()).array()).toEqual([Array(30).fill(-1), Array(30).fill(1)]);
    await user.page.setViewportSize({ width: 360, height: 640 });
    expect(await user.page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
  });

  test('a long read shows progress, can be stopped, and gives way to another file', async () => {
    const flights = 'node_modules/vega-datasets/data/flights-3m.parquet';
    await user.panel.locator('input[type=file]').setInputFiles(flights);
    await user.panel.getByText('Reading flights-3m.parquet').waitFor();
    expect(await user.panel.getByRole('progressbar').isVisible()).toBe(true);
    await user.press('Stop');
    await user.button('Start again').click();
    await user.give('small.csv', 'a\n1\n3\n');
    expect(await (await downloaded()).array()).toEqual([[-1], [1]]);
  });
});

describe('the picture tab', () => {
  beforeAll(() => openOn('cpu', `${session.url}#picture`));

  test('bars, grey, bytes and NHWC', async () => {
    await user.give('flag.png', await picture());
    for (const side of ['Width', 'Height']) {
      await user.panel.getByLabel(side).fill('8');
      await user.settled(() => user.panel.getByLabel(side).blur());
    }
    for (const [name, value] of Object.entries({
      fit: 'letterbox',
      colour: 'grey',
      values: 'bytes',
      layout: 'nhwc',
    }))
      await user.choose(name, value);
    const input = await downloaded('Download tensor');
    expect([input.shape, input.dtype]).toEqual([[1, 8, 8, 1], 'uint8']);
    // 0.2989 red + 0.587 green + 0.114 blue, rounded down.
    expect(await input.at('0, :, 3, 0').array()).toEqual([0, 0, 136, 136, 53, 53, 0, 0]);
  });

  test('a file that is no picture, and a size of nothing, say so', async () => {
    await user.give('notes.png', 'words');
    expect((await user.texts('.error'))[0]).toContain('notes.png is not a picture');
    await user.press('Try the sample');
    expect(await user.texts('.before h2')).toEqual(['Before [720, 1280, 3] uint8']);
    await user.panel.getByLabel('Width').fill('0');
    await user.settled(() => user.panel.getByLabel('Width').blur());
    expect((await user.texts('.error'))[0]).toContain('from 1 to 4096');
    expect(await user.button('Download tensor').isDisabled()).toBe(true);
  });
});

test('the sound tab says when a file is no sound, and then takes the sample', async () => {
  await openOn('cpu', `${session.url}#sound`);
  await user.give('notes.wav', 'words');
  expect((await user.texts('.error'))[0]).toContain('notes.wav is not a sound');
  await user.give('nothing.mp3', '');
  expect((await user.texts('.error'))[0]).toContain('nothing.mp3 is empty');
  await user.press('Try the sample');
  await user.choose('bands', '40');
  expect((await user.texts('.after h2'))[0]).toContain('[40, 401] float32');
  expect(await user.panel.getByRole('img').count()).toBe(2);
});

describe('the notebook', () => {
  beforeAll(async () => {
    await openOn('cpu');
    await user.tab('Notebook');
    await user.panel.getByText('Ran on').waitFor();
  });

  test('cells share names of every kind, and may declare them again', async () => {
    await runCell(
      "import { readCsv as read } from 'tensorweft/io';\nlet n = 1; const { a, b: [c = 3], ...rest } = { a: 2, b: [], d: 4 };\nfunction next() { return n + 1 }",
    );
    expect(await runCell("n = 10; [next(), a, c, rest, (await read('v\\n1')).rowCount] // last")).toEqual([
      '[11, 2, 3, { d: 4 }, 1]',
    ]);
    expect(await runCell('const a = 5; a;')).toEqual(['5']);
  });

  test('prints come in order, as text, and errors name their line', async () => {
    expect(await runCell("console.log('<b>one</b>'); tf.tensor([1, 2]).print(); 'three'")).toEqual([
      '<b>one</b>',
      'Tensor shape=[2] dtype=float32\n[1. 2.]',
      'three',
    ]);
    expect((await runCell('1;\nconst = 2'))[0]).toMatch(/^SyntaxError.*line 2: const = 2$/);
    expect((await runCell('1;\n\nunknown.x;\n2'))[0]).toMatch(/^ReferenceError.*line 3: unknown.x;$/);
    expect((await runCell("import 'lodash'"))[0]).toContain('but not lodash');
  });

  test('an endless loop can be stopped, and the cells outlive a reload', async () => {
    const endless = runCell("console.log('begun'); for (;;);");
    await user.panel.getByText('begun', { exact: true }).waitFor();
    await user.button('Stop').click();
    await endless;
    expect(await runCell('typeof x')).toEqual(['undefined']);
    await user.page.reload();
    expect(await user.panel.getByLabel('Code').last().inputValue()).toBe('typeof x');
    expect(await user.status()).toContain('have not run');
  });
});

test('without WebGPU the page says why, and uses the CPU', async () => {
  await user.page.close();
  user = await session.open(session.url, { hasGpu: false });
  await user.press('Try the sample');
  expect(await user.status()).toContain('on the CPU');
  expect(await user.page.locator('#adapter').textContent()).toContain('WebGPU is not available, because');
  expect(await user.page.locator('option[value=webgpu]').isDisabled()).toBe(true);
});

test('the development server reads Parquet and xlsx, from an empty cache, without reloading the page', async () => {
  await openOn('cpu', await session.develop());
  let loads = 0;
  user.page.on('load', () => loads++);
  await user.give('table.parquet', Buffer.from(tables['zstd.parquet'], 'base64'));
  expect(await user.texts('.before h2')).toEqual(['Before 4 rows, 12 columns']);
  expect(await user.texts('[data-name=whole] > p')).toEqual(['numbers']);
  await user.press("types: {id: 'float32'}");
  expect(await user.texts('.message')).toEqual(
    ['count', 'whole', 'unsigned'].map((name) => expect.stringMatching(`column '${name}': .* in float32`)),
  );
  await user.give('sales.xlsx', writtenFile('sales.xlsx'));
  expect([await user.texts('.before h2'), loads]).toEqual([['Before 3 rows, 5 columns'], 0]);
});
