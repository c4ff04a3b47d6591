import * as tf from 'tensorweft';
import { readCsv, Table } from 'tensorweft/io';
import { batches, trainTestSplit } from 'tensorweft/preprocess';
import { expect, test } from 'vitest';
import { stored } from '../support/compare.js';
import { upTo } from '../support/shapes.js';

const ascending = (list) => list.toSorted((a, b) => a - b);

test('trainTestSplit takes the same rows of every kind of data, each row once', async () => {
  const ids = upTo(21);
  const table = await readCsv(`id,name\n${ids.map((id) => `${id},n${id}`).join('\n')}`);
  const identity = await tf.sparse.fromDense(tf.eye(21));
  const parts = await trainTestSplit(
    ids,
    tf.range(0, 42).reshape([21, 2]),
    table,
    new Uint8Array(ids),
    identity,
    { seed: 1 },
  );
  expect([parts[0].length, parts[1].length]).toEqual([15, 6]);
  expect(ascending([...parts[0], ...parts[1]])).toEqual(ids);
  for (const side of [0, 1]) {
    const [rows, tensor, part, bytes, sparse] = parts.filter((_, i) => i % 2 === side);
    expect(await tensor.array()).toEqual(rows.map((id) => [2 * id, 2 * id + 1]));
    expect(part).toBeInstanceOf(Table);
    expect([await part.column('id').array(), part.column('name')]).toEqual([
      rows,
      rows.map((id) => `n${id}`),
    ]);
    expect(bytes).toEqual(new Uint8Array(rows));
    expect(await sparse.toDense().argMax(1).array()).toEqual(rows);
  }
});

test('a seed fixes the draw, and every order is as likely', () => {
  const draw = (seed, count = 50) => trainTestSplit(upTo(count), { seed }).flat().join();
  expect(draw('a')).toBe(draw('a'));
  expect(draw(undefined)).not.toBe(draw(undefined));
  const counts = {};
  for (const seed of upTo(1200)) counts[draw(seed, 3)] = (counts[draw(seed, 3)] ?? 0) + 1;
  expect(Object.keys(counts).length).toBe(6);
  for (const count of Object.values(counts)) expect(Math.abs(count - 200)).toBeLessThan(50);
});

test('stratify keeps the share of each label', () => {
  const labels = upTo(100).map((i) => (i < 10 ? 'rare' : i < 40 ? 'some' : 'many'));
  const [train, held, , heldLabels] = trainTestSplit(upTo(100), labels, {
    stratify: labels,
    testSize: 0.2,
    seed: 3,
  });
  expect(ascending([...train, ...held])).toEqual(upTo(100));
  expect(['rare', 'some', 'many'].map((label) => heldLabels.filter((each) => each === label).length)).toEqual(
    [2, 6, 12],
  );
});

test('batches go through the rows once, and outlive their arguments', async () => {
  const { numTensors } = tf.memory();
  const x = tf.range(0, 7);
  const pending = batches(x, upTo(7), { batchSize: 3, shuffle: true, seed: 2 });
  x.dispose();
  const seen = [];
  for (const [tensor, rows] of pending) {
    expect(await tensor.array()).toEqual(rows);
    tensor.dispose();
    seen.push(rows);
  }
  expect(seen.map(({ length }) => length)).toEqual([3, 3, 1]);
  expect(seen.flat()).not.toEqual(upTo(7));
  expect(ascending(seen.flat())).toEqual(upTo(7));
  expect(tf.memory().numTensors).toBeLessThanOrEqual(numTensors);
  expect([...batches(upTo(5), { batchSize: 2, dropRemainder: true })]).toEqual([
    [0, 1],
    [2, 3],
  ]);
  expect([...batches(tf.zeros([0, 2]))]).toEqual([]);
});

test('batches in order are views, and sparse ones are awaited', async () => {
  const x = await stored(tf.eye(5).mul(2));
  const { dispatches, bytesUploaded, result } = await tf.profile(() => [...batches(x, { batchSize: 2 })]);
  expect([dispatches, bytesUploaded, result.length]).toEqual([0, 0, 3]);
  for await (const [sparse, dense] of batches(await tf.sparse.fromDense(x), x, { batchSize: 2 }))
    expect(await sparse.toDense().array()).toEqual(await dense.array());
});

test("a list whose slice is a view, as a Node Buffer's is, is split and left as it was", () => {
  class Bytes extends Uint8Array {
    slice = this.subarray;
  }
  const labels = Bytes.from(upTo(8));
  const parts = trainTestSplit(labels, { seed: 1 }).map((part) => [...part]);
  expect(parts).toEqual(trainTestSplit(upTo(8), { seed: 1 }));
  expect([...labels]).toEqual(upTo(8));
});
