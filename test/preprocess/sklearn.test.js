/** Each case fits on one input and transforms another, as scikit-learn did for the fixture. */
import * as tf from 'tensorweft';
import * as pre from 'tensorweft/preprocess';
import { expect, test } from 'vitest';
import fixture from '../fixtures/preprocess.json';
import { expectTensor, expectValues } from '../support/compare.js';
import { decode, runCode } from '../support/fixtures.js';
import { dense } from './support.js';

const run = (code) => runCode(`return ${code}`, { pre });
const input = (code) => (code in fixture.inputs ? decode(fixture.inputs[code]) : run(code));

/** The absolute tolerance follows each column's own size, so that a column near 1e-6 is held to its digits too. */
async function expectColumns(result, { shape, values }) {
  expect(result.shape).toEqual(shape);
  for (let place = 0; place < shape[1]; place++) {
    const column = values.filter((_, i) => i % shape[1] === place).map(Number);
    const largest = Math.max(0, ...column.filter(Number.isFinite).map(Math.abs));
    const tolerance = { rtol: 3e-7, atol: 2e-6 * Math.min(largest, 1) };
    expectValues(
      (await result.data()).filter((_, i) => i % shape[1] === place),
      column,
      tolerance,
    );
  }
}

test.each(fixture.cases.filter(({ train }) => train))('$code on $train', async (each) => {
  const [train, fresh] = [await input(each.train), await input(each.new)];
  const { numTensors } = tf.memory();
  const model = await (await run(each.code)).fit(train);
  expect(tf.memory().numTensors).toBeLessThanOrEqual(numTensors);
  const reopened = pre.fromJSON(JSON.stringify(model));
  const result = await model.transform(fresh);
  expect(result instanceof tf.SparseTensor).toBe(each.sparse);
  expect(result.dtype).toBe('float32');
  await expectColumns(dense(result), each.expected[0]);
  expect(await dense(await reopened.transform(fresh)).data()).toEqual(await dense(result).data());
  if (each.expected[1]) await expectColumns(reopened.inverseTransform(result), each.expected[1]);
  if (each.names) expect(reopened.getFeatureNamesOut()).toEqual(each.names);
  if (each.train === each.new)
    await expectColumns(dense(await (await run(each.code)).fitTransform(train)), each.expected[0]);
  if (train instanceof tf.Tensor) {
    const fromHost = await (await run(each.code)).fit(await train.array());
    await expectColumns(dense(fromHost.transform(await fresh.array())), each.expected[0]);
  }
});

test.each(fixture.cases.filter(({ train }) => !train))('$code', async ({ code, expected }) => {
  const parts = await run(code);
  expect(parts.length).toBe(expected.length);
  for (const [i, part] of parts.entries()) await expectTensor(part, expected[i]);
});
