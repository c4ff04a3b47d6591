import { zipSync } from 'fflate';
import * as tf from 'tensorweft';
import * as io from 'tensorweft/io';
import { describe, expect, test } from 'vitest';
import fixture from '../fixtures/files.json';
import { expectTensor } from '../support/compare.js';
import { runCode } from '../support/fixtures.js';
import { arrayFile, fromBase64, latin1, streamOf, utf8 } from './support.js';

const npy = (dict, data = '') => latin1(`\x93NUMPY\x01\0${String.fromCharCode(dict.length)}\0${dict}${data}`);
const safetensors = (header, data = '') => {
  const json = JSON.stringify(header);
  return latin1(`${String.fromCharCode(json.length).padEnd(8, '\0')}${json}${data}`);
};
const market = (kind, body) => utf8(`%%MatrixMarket matrix ${kind}\n${body}`);

/** A fixture spells a float32 in the fewest digits that round to it. */
const expectExact = (tensor, { values, ...rest }) =>
  expectTensor(tensor, { ...rest, values: rest.dtype === 'float32' ? values.map(Math.fround) : values });

describe('files from NumPy and SciPy', () => {
  test.each(fixture.cases.filter(({ reader }) => reader))('$reader: $code', async (each) => {
    const { reader, file, expected, names, sparse, throws } = each;
    const bytes = fromBase64(file);
    const reading = io[reader](bytes);
    if (throws) return expect(reading).rejects.toThrow(new RegExp(`^${reader}: .*${throws}`));
    const result = await reading;
    expect(bytes).toEqual(fromBase64(file));
    bytes.fill(0);
    if (!names) return expectExact(sparse ? tf.sparse.toDense(result) : result, expected);
    expect(Object.keys(result)).toEqual(names);
    for (const [i, name] of names.entries()) await expectExact(result[name], expected[i]);
  });

  test('a sparse matrix with no repeats needs no coalesce', async () => {
    const s = await io.readSparseNpz(arrayFile('readSparseNpz', 'csc'));
    expect(await tf.sparse.max(s, 1).array()).toEqual([1, 0, 3]);
  });

  test('names picks tensors, and leaves those that would not load', async () => {
    expect(Object.keys(await io.readNpz(arrayFile('readNpz', 'objects'), { names: ['x'] }))).toEqual(['x']);
    const file = arrayFile('readSafetensors', 'every dtype');
    expect(Object.keys(await io.readSafetensors(file, { names: ['I8', 'U8'] }))).toEqual(['I8', 'U8']);
    await expect(io.readSafetensors(file, { names: ['f16'] })).rejects.toThrow("Did you mean 'F16'?");
  });

  test("headers and numbers in older writers' spellings", async () => {
    const old = npy('{"shape":(1L, 2L),"fortran_order":False,"descr":"u1"}', '\x05\x06');
    expect(await (await io.readNpy(old)).array()).toEqual([[5, 6]]);
    const text = '\ufeff%%MatrixMarket MATRIX Array Real General\r\n%\r\n\r\n 1\t3 \r\n1.5D+1\r\n-Inf\r\n.5';
    expect(await (await io.readMatrixMarket(utf8(text))).array()).toEqual([[15, -Infinity, 0.5]]);
  });
});

describe('writers', () => {
  // The generator has loaded these very bytes with NumPy and SciPy, and compared the values.
  test.each(fixture.cases.filter(({ written }) => written))('$code', async ({ code, written }) => {
    expect(await runCode(`return ${code}`, { io })).toEqual(fromBase64(written));
  });

  test('computed tensors survive a round trip, under any name, even if disposed meanwhile', async () => {
    const pairs = [
      [io.writeNpz, io.readNpz],
      [(tensors) => io.writeNpz(tensors, { compress: true }), io.readNpz],
      [io.writeSafetensors, io.readSafetensors],
    ];
    const values = Array.from({ length: 50000 }, (_, i) => Math.imul(i, 1103515245));
    for (const [write, read] of pairs) {
      const x = tf.range(0, 50000, 1, 'int32').mul(1103515245);
      const writing = write({ ['__proto__']: x, 'a/b.npy': [1] });
      x.dispose();
      const entries = Object.entries(await read(await writing));
      expect(entries.map(([name]) => name)).toEqual(['__proto__', 'a/b.npy']);
      await expectTensor(entries[0][1], { dtype: 'int32', values });
    }
  });

  test('a sparse tensor larger than any dense one', async () => {
    const s = tf.sparseTensor([[2e9, 5]], [7], [2e9 + 1, 2e9]);
    await expect(io.writeSparseNpz(s)).rejects.toThrow("Pass format: 'coo'");
    const back = await io.readSparseNpz(await io.writeSparseNpz(s, { format: 'coo' }));
    expect([back.denseShape, await back.indices.array()]).toEqual([s.denseShape, [[2e9, 5]]]);
  });

  test.each([
    [() => io.writeNpy(tf.sparseTensor([[0]], [1], [1])), /^writeNpy: .*Use writeSparseNpz/],
    [() => io.writeNpz(tf.ones([1])), /^writeNpz: expected an object of tensors/],
    [() => io.writeNpz({}, { compressed: true }), /no option 'compressed'/],
    [() => io.writeSparseNpz(tf.ones([1])), /^writeSparseNpz: expected a sparse tensor/],
    [() => io.writeSafetensors({ __metadata__: 1 }), /no tensor can be named/],
    [() => io.writeSafetensors({}, { metadata: { step: 1 } }), /values are strings/],
  ])('refuses bad arguments: %#', (write, pattern) => expect(write()).rejects.toThrow(pattern));
});

describe('sources', () => {
  const file = arrayFile('readNpy', '<f8');

  test.each([
    ['ArrayBuffer', () => file.buffer],
    ['unaligned view', () => Uint8Array.of(0, ...file, 0).subarray(1, -1)],
    ['Blob', () => new Blob([file])],
    ['Response', () => new Response(file)],
    ['ReadableStream', () => streamOf(file, 7)],
  ])('%s', async (_, make) => {
    await expectTensor(await io.readNpy(make()), { values: await (await io.readNpy(file)).data() });
  });

  test.each([
    ['x.npy', /got 'x.npy'. Pass await fetch/],
    [Promise.resolve(file), /forget to await/],
    [null, /expected a Uint8Array.* got null/],
    [new Response('no', { status: 404 }), /status 404/],
    [utf8('<!DOCTYPE html>'), /a web page/],
    [new Uint8Array(0), /this is empty/],
    [arrayFile('readNpz', 'stored'), /Use readNpz/],
  ])('says what else it was given: %#', (source, pattern) =>
    expect(io.readNpy(source)).rejects.toThrow(pattern),
  );
});

describe('claims and damage', () => {
  const floats = (shape) => npy(`{'descr': '<f4', 'fortran_order': False, 'shape': ${shape}}`, '1234');
  const tensor = (shape, offsets) => ({ dtype: 'U8', shape, data_offsets: offsets });
  const zeros = npy("{'descr': '|i1', 'fortran_order': False, 'shape': (100000,)}", '\0'.repeat(100000));
  const zipClaiming = (size) => {
    const zip = zipSync({ 'x.npy': zeros });
    const view = new DataView(zip.buffer);
    view.setUint32(view.getUint32(zip.length - 6, true) + 24, size, true);
    return zip;
  };

  test.each([
    ['readNpy', floats('(100000, 100000)'), /37.25 GiB .* limit is 1 GiB.*maxBytes/],
    ['readNpy', floats('(1000,)'), /truncated: shape \[1000\] needs 4000 bytes, but only 4/],
    ['readNpy', floats('(-1,)'), /the shape is '-1,'/],
    ['readNpz', zipClaiming(2 ** 31), /unpacked archive would take at least 2 GiB/],
    ['readNpz', zipClaiming(2 ** 29), /claims 536870912 bytes, which its \d+ cannot hold/],
    ['readNpz', zipClaiming(100), /more than its stated 100 bytes/],
    ['readNpz', zipSync({ x: zeros }, { level: 0 }).fill(1, 500, 501), /does not match its checksum/],
    ['readNpz', zipSync({ x: zeros }).subarray(0, 100), /truncated/],
    ['readSafetensors', latin1('\0\0\0\0\x01\0\0\0{}'), /header claims 4294967296 bytes/],
    ['readSafetensors', safetensors({ a: tensor([2], [0, 2]) }, '1'), /truncated: the data needs 2/],
    ['readSafetensors', safetensors({ a: tensor([9], [0, 1]) }, '1'), /takes 9 bytes, not 1/],
    [
      'readSafetensors',
      safetensors({ a: tensor([1], [0, 1]), b: tensor([1], [0, 1]) }, '1'),
      /starts at byte 0/,
    ],
    ['readMatrixMarket', market('coordinate real general', '9 9 2000000000'), /limit is 1 GiB/],
    ['readMatrixMarket', market('array real general', '9000 9000\n1'), /cannot hold: the file is truncated/],
    ['readMatrixMarket', market('coordinate real general', '2 2 2\n1 1 1'), /has 1 of its 2 entries/],
    [
      'readMatrixMarket',
      market('coordinate real general', '2 2 1\n0 1 1'),
      /line 3, the row .* 1 to 2, got '0'/,
    ],
    ['readMatrixMarket', market('array real general', '1 1\n1\n2'), /line 4, there are more entries/],
  ])('%s %#', (reader, bytes, pattern) => expect(io[reader](bytes)).rejects.toThrow(pattern));

  test('maxBytes counts the widened values, and stops a stream early', async () => {
    await expect(io.readNpy(zeros, { maxBytes: 399999 })).rejects.toThrow('400000 bytes');
    expect((await io.readNpy(zeros, { maxBytes: 400000 })).size).toBe(100000);
    const state = {};
    await expect(io.readNpy(streamOf(zeros, 100, state), { maxBytes: 1000 })).rejects.toThrow(
      'the file would take',
    );
    expect(state.sent).toBeLessThan(1500);
    expect(state.cancelled).toBe(true);
  });
});
