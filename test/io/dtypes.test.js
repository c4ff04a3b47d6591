/** float16, float64, int64 and complex64 in files, and on their way to the preprocessors. */
import * as tf from 'tensorweft';
import * as io from 'tensorweft/io';
import {
  KBinsDiscretizer,
  MinMaxScaler,
  OrdinalEncoder,
  Pipeline,
  RobustScaler,
  SimpleImputer,
  StandardScaler,
} from 'tensorweft/preprocess';
import { describe, expect, test } from 'vitest';
import { inputs as fixture } from '../fixtures/dtype_files.json';
import { expectTensor } from '../support/compare.js';

import { fromBase64, tableFile, utf8 } from './support.js';

describe.each(Object.entries(fixture.files))('%s', (dtype, files) => {
  const bytes = fromBase64(files.bytes);
  const own = () => tf.fromBytes(bytes, [2, 3], dtype);
  async function expectSame(found) {
    const x = found instanceof tf.SparseTensor ? found.toDense() : found;
    expect([x.dtype, x.shape, await x.bytes()]).toEqual([dtype, [2, 3], bytes]);
  }

  test('loads from npy in either order of axes and of bytes', async () => {
    for (const file of [files.npy, files.fortran])
      for (const asked of [dtype, 'stored'])
        await expectSame(await io.readNpy(fromBase64(file), { dtype: asked }));
  });

  test("loads from SciPy's layouts and from Matrix Market", async () => {
    for (const file of files.sparse) await expectSame(await io.readSparseNpz(fromBase64(file), { dtype }));
    for (const file of files.market) await expectSame(await io.readMatrixMarket(fromBase64(file), { dtype }));
  });

  test('loads from tables, whole and in batches', async () => {
    const types = { a: dtype, b: dtype, c: dtype };
    const tables = [await io.readCsv(utf8(files.csv), { types })];
    if (dtype !== 'complex64') {
      tables.push(await io.readParquet(tableFile(`${dtype} in Parquet`), { types }));
      tables.push(await io.readArrow(tableFile(`${dtype} in Arrow`), { types }));
    }
    for (const table of tables) {
      expect(table.types).toEqual(types);
      await expectSame(table.toTensor());
      await expectSame(
        tf.stack(
          table.names.map((name) => table.column(name)),
          1,
        ),
      );
    }
    const rows = [];
    for await (const batch of io.streamCsv(utf8(files.csv), { types, batchSize: 1 }))
      rows.push(batch.toTensor());
    await expectSame(tf.concat(rows));
  });

  test('is kept by every writer', async () => {
    const [x, asked] = [own(), { dtype: 'stored' }];
    expect(await io.writeNpy(x)).toEqual(fromBase64(files.npy));
    await expectSame((await io.readNpz(await io.writeNpz({ x }), asked)).x);
    const stored = await io.readSafetensors(
      await io.writeSafetensors({ byte: tf.tensor([true]), x, one: x.at(0, 0) }),
      asked,
    );
    await expectSame(stored.x);
    expect([stored.one.shape, await stored.one.bytes()]).toEqual([[], bytes.slice(0, bytes.length / 6)]);
    const sparse = tf.sparseTensor(
      [
        [1, 1],
        [0, 2],
        [1, 0],
        [0, 0],
      ],
      x.flatten().gather([4, 2, 3, 0]),
      [2, 3],
    );
    for (const format of ['csr', 'csc', 'coo'])
      await expectSame(await io.readSparseNpz(await io.writeSparseNpz(sparse, { format }), asked));
  });
});

test('unasked, files load as before, and complex ones as complex64', async () => {
  const file = fromBase64(fixture.npz);
  const dtypesOf = async (options) =>
    Object.values(await io.readNpz(file, options)).map(({ dtype }) => dtype);
  expect(await dtypesOf({ types: { int64: 'int64' } })).toEqual(['float32', 'float32', 'int64', 'complex64']);
  expect(await dtypesOf({ dtype: 'stored', types: { int64: 'float32' } })).toEqual([
    'float16',
    'float64',
    'float32',
    'complex64',
  ]);
  await expect(io.readNpz(file)).rejects.toThrow(/element 0 is 9223372036854775807. Pass dtype: 'int64'/);
  expect(await (await io.readNpy(fromBase64(fixture.complex128))).bytes()).toEqual(
    fromBase64(fixture.files.complex64.bytes),
  );
  const hermitian = await io.readMatrixMarket(fromBase64(fixture.hermitian));
  expect(await hermitian.toDense().array()).toEqual([
    [1, 0, 2, -3],
    [2, 3, 4, 0],
  ]);
});

test('what a dtype cannot hold is refused', async () => {
  const npy = (dtype) => fromBase64(fixture.files[dtype].npy);
  await expect(io.readNpy(npy('complex64'), { dtype: 'float64' })).rejects.toThrow('the values are complex');
  await expect(io.readNpy(npy('float64'), { dtype: 'int64' })).rejects.toThrow(
    '1700000000.123456 at [0, 0] does not fit int64',
  );
  await expect(io.readNpy(npy('float64'), { dtype: 'uint16' })).rejects.toThrow('dtype must be one of');
  await expect(io.readNpz(fromBase64(fixture.npz), { types: { x: 'int64' } })).rejects.toThrow("'x'");
  for (const cell of ['9223372036854775808', '1.5', '1e18', 'NaN'])
    await expect(io.readCsv(utf8(`a\n1\n${cell}\n`), { types: { a: 'int64' } })).rejects.toThrow(
      /line 3.*does not fit int64/,
    );
  await expect(io.readCsv(utf8('a\n1+j2\n'), { types: { a: 'complex64' } })).rejects.toThrow(
    'is not a complex number',
  );
  const table = await io.readCsv(utf8('a\n1+2j\n'), { types: { a: 'complex64' } });
  expect(() => table.toTensor(['a'], { dtype: 'float32' })).toThrow('is complex');
  await expect(new StandardScaler().fit(table)).rejects.toThrow('complex');
  await expect(new StandardScaler().fit(table.toTensor())).rejects.toThrow('complex');
});

test('columns side by side are promoted, and JSON keeps long ids', async () => {
  const table = await io.readCsv(utf8('t,n\n1700000000.25,3\n'), { types: { t: 'float64' } });
  expect(await table.toTensor().data()).toEqual(Float64Array.of(1700000000.25, 3));
  const ids = await io.readJson(utf8('[{"id": [9007199254740993, 2]}]'), { types: { id: 'int64' } });
  expect(await ids.column('id').array()).toEqual([[9007199254740993n, 2n]]);
});

describe.each([
  ['float64', 1_700_000_000, 0.125],
  ['int64', 1_700_000_000_000, 2 ** 33 + 1],
  ['float16', 0, 0.125],
])('preprocessors get all the digits of %s', (dtype, origin, step) => {
  const steps = [0, 1, 1, 2, 4];
  const x = () =>
    tf.tensor(
      steps.map((k) => origin + k * step),
      [5, 1],
      dtype,
    );
  const column = (values) => ({ shape: [5, 1], values });

  test('scalers', async () => {
    // A mean near 1.7e9 is rounded by 1e-7 even in float64.
    await expectTensor(
      await new StandardScaler().fitTransform(x()),
      column(steps.map((k) => (k - 1.6) / Math.sqrt(1.84))),
      { atol: 2e-6 },
    );
    await expectTensor(await new MinMaxScaler().fitTransform(x()), column(steps.map((k) => k / 4)));
    await expectTensor(await new RobustScaler().fitTransform(x()), column(steps.map((k) => k - 1)));
  });

  test('encoders, bins and gaps', async () => {
    const encoder = await new OrdinalEncoder().fit(x());
    expect([...(await encoder.transform(x()).data())]).toEqual([0, 1, 1, 2, 3]);
    await expect(encoder.transform(x().add(3 * step)).data()).rejects.toThrow(`is ${origin + 3 * step}`);
    const bins = new KBinsDiscretizer({ nBins: 4, strategy: 'uniform', encode: 'ordinal' });
    expect([...(await (await bins.fitTransform(x())).data())]).toEqual([0, 1, 1, 2, 3]);
    for (const strategy of ['median', 'most_frequent']) {
      const imputer = new SimpleImputer({ strategy, missingValues: origin + 4 * step });
      const filled = await new Pipeline([imputer, new MinMaxScaler()]).fitTransform(x());
      await expectTensor(filled, column([0, 0.5, 0.5, 1, 0.5]));
    }
  });
});

test('ids beyond 2⁵³ are never merged', async () => {
  const table = await io.readCsv(utf8('id\n9007199254740993\n9007199254740992\n'), {
    types: { id: 'int64' },
  });
  expect([...(await (await new OrdinalEncoder().fitTransform(table)).data())]).toEqual([1, 0]);
  await expect(new OrdinalEncoder().fit(table.toTensor())).rejects.toThrow('must be within 2⁵³');
});

test('a cell of a CSV is the nearest float64 or float16, however many digits it has', async () => {
  const doubles = Array.from({ length: 300 }, (_, i) => Math.sin(i + 1) * 10 ** -(i % 30));
  const table = await io.readCsv(`x\n${doubles.join('\n')}`, { types: { x: 'float64' } });
  expect(await table.column('x').array()).toEqual(doubles);
  // Each lies halfway between two float16 values, and goes to the even one.
  const odd = Array.from({ length: 100 }, (_, i) => 2 * i + 1);
  const cells = odd.map((k) => (1 + k / 2048).toFixed(30));
  const ties = await io.readCsv(`x\n${cells.join('\n')}`, { types: { x: 'float16' } });
  expect(await ties.column('x').array()).toEqual(odd.map((k) => 1 + Math.round(k / 4) / 512));
});

test('an int64 keeps its digits when they are in groups', async () => {
  const types = { id: 'int64' };
  for (const table of [
    await io.readCsv('id\n"9,007,199,254,740,993"', { types }),
    await io.readCsv('id;n\n9.007.199.254.740.993;1', { types }),
    await io.readJson('{"id": "9,007,199,254,740,993"}', { types }),
  ])
    expect(await table.column('id').array()).toEqual([9007199254740993n]);
});
