/** First and second derivatives of each primitive, and first ones of the composed ops, against finite differences in float64. */
import * as tf from 'tensorweft';
import { test } from 'vitest';
import fixture from '../../fixtures/gradients.json';
import { expectTensor } from '../../support/compare.js';
import { decode, runCode } from '../../support/fixtures.js';

/** The gradient of a sum of the results of `f` in which each counts differently. */
const weightedGrad = (f) =>
  tf.grad((x) => {
    const y = tf.concat([f(x)].flat().map((part) => part.flatten()));
    const weights = Float32Array.from({ length: y.size }, (_, i) => Math.cos(i));
    return y.mul(tf.tensor(weights, y.shape));
  });

test.each(fixture.cases.map((each) => [each.order, each.code, each]))(
  'order %i: %s',
  async (order, code, { input, expected }) => {
    const first = weightedGrad(await runCode(`return (${input}) => ${code}`));
    const gradient = order === 1 ? first : weightedGrad(first);
    await expectTensor(gradient(decode(fixture.inputs[input])), expected, { rtol: 2e-5, atol: 1e-5 });
  },
);
