/** `npm start -- file`, on the built package, and the code that it shares with the page. */
import { execFile } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import * as tf from 'tensorweft';
import { readCsv, readNpy, writeNpy, writeNpz, writeSafetensors } from 'tensorweft/io';
import { fromJSON } from 'tensorweft/preprocess';
import { afterAll, expect, test } from 'vitest';
import { blocksOf, buildPipeline, planColumns } from '../../examples/tables/pipeline.js';
import { readDataset } from '../../examples/tables/read.js';
import {
  parseOptions,
  suggestionsIn,
  withSuggestion,
  writeOptions,
} from '../../examples/tables/reader-options.js';
import { hardFile, tableFile, writtenFile } from '../io/support.js';

const folder = mkdtempSync(join(tmpdir(), 'tensorweft-start-'));
afterAll(() => rmSync(folder, { recursive: true }));

const write = (name, content) => writeFileSync(join(folder, name), content);
const saved = (name) => readFileSync(join(folder, name));

/** As npm runs it: in the package's folder, with the user's in INIT_CWD. */
const start = (...args) =>
  new Promise((resolve) => {
    const settings = { env: { ...process.env, INIT_CWD: folder }, timeout: 60000 };
    execFile(process.execPath, ['examples/start.js', ...args], settings, (error, stdout, stderr) =>
      resolve({ status: error ? error.code : 0, stdout, stderr }),
    );
  });

test('a CSV is prepared and saved, and its pipeline takes new rows', async () => {
  write('my shop.csv', 'Shop\n\nsize;a=b;town\n1,5;7;y\n;8;x\n5,5;9;y\n');
  const { status, stdout } = await start(
    'my shop.csv',
    '--scale',
    'minmax',
    '--use',
    'a=b=keep',
    '--out',
    'out',
  );
  expect(status).toBe(0);
  expect(stdout).toMatch(/^backend: webgpu\nmy shop.csv: 3 rows, 3 columns\n\nNote: Line 3 is the header/);
  expect(stdout).toMatch(/^town +onehot +2 to 3 +2 categories$/m);
  expect(await (await readNpy(saved('out/my shop-prepared.npy'))).array()).toEqual([
    [0, 7, 0, 1],
    [0.5, 8, 1, 0],
    [1, 9, 0, 1],
  ]);
  const pipeline = fromJSON(JSON.parse(saved('out/my shop-pipeline.json')));
  expect(await pipeline.transform(await readCsv('town,size,a=b\nz,9.5,1')).array()).toEqual([[2, 1, 0, 0]]);
});

test('npy and Parquet are known by their contents, and nothing is saved unasked', async () => {
  write(
    'array',
    await writeNpy(
      tf.tensor([
        [1, 10],
        [3, 30],
      ]),
    ),
  );
  write('table', tableFile('long parquet'));
  const before = readdirSync(folder);
  expect((await start('array')).stdout).toContain('[[-1. -1.]\n [ 1.  1.]]');
  expect((await start('table', '--use', 'n=onehot')).stdout).toContain(
    'denseShape=[3000, 7] dtype=float32 nnz=3000',
  );
  expect(readdirSync(folder)).toEqual(before);
});

test('a doubt of the reader comes with the flags that settle it', async () => {
  write('doubt.csv', 'a;b\n1.234;1\n2.345;2\n');
  const { status, stderr } = await start('doubt.csv');
  expect([status, ...stderr.split('\n').slice(-3, -1)]).toEqual([
    1,
    `    --read "decimal: '.'"`,
    `    --read "decimal: ','"`,
  ]);
  expect((await start('doubt.csv', '--read', "decimal: ','", '--scale', 'none')).stdout).toContain(
    '[[1.234e+03 1.000e+00]',
  );
});

test.each([
  [['absent.csv'], /^There is no file .*absent.csv/m],
  [['plain.csv', '--scale', 'log'], /^--scale must be one of standard, .* got 'log'/m],
  [['plain.csv', '--use', 'c=keep'], /no column 'c'/],
  [['plain.csv', '--use', 'b=number'], /use of 'b' must be one of ordinal, onehot, drop/],
  [['plain.csv', '--use', 'a=drop', '--text', 'drop'], /Every column is left out/],
])('%j fails with its cause and no stack', async (args, cause) => {
  write('plain.csv', 'a,b\n1,x\n');
  const { status, stderr } = await start(...args);
  expect([status, stderr]).toEqual([1, expect.stringMatching(cause)]);
  expect(stderr).not.toMatch(/^\s+at /m);
});

const complaintsOf = (content, options) =>
  readDataset(new Blob([content]), options).then(
    ({ notes }) => notes,
    ({ message }) => [message],
  );

// The suggestions are found in the readers' own words, so this fails when those change.
test.each([
  ['a;b\n1.234;1', ["decimal: '.'", "decimal: ','"]],
  ['the day,n\n01/02/2024,1', ['dayFirst: true', 'dayFirst: false', "types: {'the day': 'text'}"]],
  ['a,b\n1,2\n3\n4,5', ['padRows: true', 'skipLines: [3]']],
  ['a,b\nx,2\ny,3\nTotal,5', ['skipFooter: 1', 'skipFooter: 0']],
  ['a,b\n1,2\n3,4\nfew,5\n6,7', ["missing: ['few']", "types: {a: 'text'}", 'skipLines: [4]']],
  ['a,b\n"x"y,2\nz,3', ['quote: false']],
  ['a,b\n123456789012345,2\n1,3', ["types: {a: 'float32'}", "types: {a: 'text'}"]],
  ['a,b\n1,2\n,\n3,4', ['keepEmptyRows: false']],
  ['a,b\n1,2\n,', ['keepEmptyRows: true']],
  ['w h\n1 x\n2 x\n3 x', ["delimiter: ' '"]],
  ['a,b\n1,"101,205"', ["types: {b: 'text'}", "types: {b: 'list'}", "types: {b: 'float32'}"]],
  ['a,b\n1,"[1, 2]"', ["types: {b: 'list'}", "types: {b: 'text'}"]],
  ['41,x\n29,y', ['header: false', 'header: true']],
])('each option offered for file %# settles its complaint', async (content, offered) => {
  const [complaint] = await complaintsOf(content, {});
  const suggestions = suggestionsIn(complaint);
  expect(suggestions.map(writeOptions)).toEqual(offered);
  for (const suggestion of suggestions)
    expect(await complaintsOf(content, parseOptions(writeOptions(suggestion)))).toEqual([]);
});

async function prepared(content, choices = {}) {
  const dataset = await readDataset(new Blob([content]));
  const plan = planColumns(dataset, choices);
  const pipeline = buildPipeline(plan, choices);
  const features = await pipeline.fitTransform(dataset.data);
  return { dataset, plan, pipeline, rows: await (features.toDense?.() ?? features).array() };
}

const arrays = {
  x: [
    [1, 2],
    [3, 4],
  ],
  y: Int32Array.of(5, 6),
  classes: [0, 1, 2],
};

test.each([
  ['JSON Lines', () => hardFile('rows.jsonl'), ['a', 'b'], [1, 2.5]],
  ['JSON in gzip', () => gzipSync('[{"a": {"b": 7}}]'), ['a.b'], [7]],
  ['npy in Zstandard', () => writtenFile('matrix.npy.zst'), ['x0', 'x1'], [1, 2.5]],
  [
    'Parquet in gzip',
    () => gzipSync(hardFile('embeddings.parquet')),
    ['id', 'emb[0]', 'emb[1]', 'emb[2]', 'text'],
    [0, 0.5, 0, 2, 1, 0, 0],
  ],
  ['ragged Arrow', () => tableFile('nested arrow'), ['x'], [1]],
  ['a workbook with an index', () => writtenFile('frame.xlsx'), ['x', 'name'], [1.5, 1, 0, 0]],
  ['a CSV with an index', () => hardFile('pandas_index.csv'), ['a', 'b'], [1.5, 1, 0]],
  ['npz', () => writeNpz(arrays), ['x[0]', 'x[1]', 'y'], [1, 2, 5]],
  ['safetensors', () => writeSafetensors(arrays), ['x[0]', 'x[1]', 'y'], [1, 2, 5]],
  ['a sparse npz', () => hardFile('sp_eye.npz'), ['x0', 'x1', 'x2', 'x3'], [1, 0, 0, 0]],
  [
    'Matrix Market',
    () => '%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 3',
    ['x0', 'x1'],
    [0, 3],
  ],
])('%s is prepared', async (_, make, names, firstRow) => {
  const { plan, pipeline, rows } = await prepared(await make(), { scale: 'none' });
  expect([[...blocksOf(plan, pipeline).keys()], rows[0]]).toEqual([names, firstRow]);
});

test('a format that no reader takes is named', async () => {
  const zip = zipSync({ 'train.csv': Buffer.from('a\n1') });
  expect(await complaintsOf(zip)).toEqual([expect.stringMatching(/zip archive .* Unpack it first/)]);
  expect(await complaintsOf(writtenFile('xz'))).toEqual([
    expect.stringMatching(/^The file is compressed with xz/),
  ]);
});

test.each(['mean', 'zero'])('large amounts are numbers, with the %s in their gaps', async (missing) => {
  const { plan, rows } = await prepared('v,k\n20000000001,1\n,1\n20000000003,1', {
    missing,
    scale: 'minmax',
  });
  expect([plan[0].use, rows.map(([v]) => v)]).toEqual([
    'number',
    missing === 'mean' ? [0, 0.5, 1] : [1, 0, 1],
  ]);
});

test('dates become their parts, and the saved pipeline takes new ones', async () => {
  const { plan, pipeline, rows } = await prepared(hardFile('weather.csv.gz'), { scale: 'none' });
  expect(blocksOf(plan, pipeline).get('date')).toMatchObject({ start: 4, width: 10 });
  expect(blocksOf(plan, pipeline).get('weather').start).toBe(14);
  expect(rows[0].slice(4, 14)).toEqual([2012, 1, 0, 0, 0, 1, 0, 1, 0, 1]);
  const row = { date: '2013-04-02', precipitation: 0, temp_max: 0, temp_min: 0, wind: 0, weather: 'sun' };
  expect(await fromJSON(JSON.stringify(pipeline)).transform([row]).at('0, 4:8').array()).toEqual([
    2013, 4, 1, 0,
  ]);
});

test('a CSV whose first name is the mark of another format is still a CSV', async () => {
  for (const name of ['PAR1', 'ARROW1'])
    expect((await readDataset(new Blob([`${name},b\n1,2`]))).columns[0].name).toBe(name);
});

test('a suggestion adds to the lists and types that are there', () => {
  const options = { skipLines: 2, missing: ['x'], types: { a: 'text' } };
  expect(
    [{ skipLines: [7] }, { missing: ['y'] }, { types: { b: 'float32' } }].reduce(withSuggestion, options),
  ).toEqual({
    skipLines: [1, 2, 7],
    missing: ['x', 'y'],
    types: { a: 'text', b: 'float32' },
  });
});

// The column is 0, 2, 10 and a gap.
test.each([
  [{}, [-4, -2, 6, 0].map((deviation) => deviation / Math.sqrt(14))],
  [{ missing: 'median', scale: 'robust' }, [-0.8, 0, 3.2, 0]],
  [{ missing: 'zero', scale: 'none' }, [0, 2, 10, 0]],
  [{ missing: 'keep', scale: 'minmax' }, [0, 0.2, 1, Number.NaN]],
  [{ missing: 'keep', scale: 'bins' }, [0, 5, 9, Number.NaN]],
  [{ missing: 'keep', scale: 'none' }, [0, 2, 10, Number.NaN]],
])('the steps %j', async (choices, expected) => {
  const dataset = await readDataset(new Blob(['kind,x,empty\na,0,\nb,2,\na,10,\nb,,']));
  const plan = planColumns(dataset, choices);
  const pipeline = buildPipeline(plan, choices);
  const features = await pipeline.fitTransform(dataset.data);
  expect(await features.at(':, 0').array()).toEqual(
    expected.map((value) => (Number.isNaN(value) ? value : expect.closeTo(value, 5))),
  );
  expect(blocksOf(plan, pipeline).get('kind')).toEqual({ start: 2, width: 2, categories: ['a', 'b'] });
  expect(pipeline.getFeatureNamesOut()).toEqual(['x', 'empty', 'kind_a', 'kind_b']);
});
