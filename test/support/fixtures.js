/** Runs the cases that `test/fixtures/generate.py` wrote: a JavaScript expression, and NumPy's answer to its twin. */
import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import { expectTensor } from './compare.js';

const AsyncFunction = (async () => {}).constructor;

/** Runs the body of an async function, with `tf` and each of `scope` as variables. */
export const runCode = (body, scope = {}) =>
  new AsyncFunction('tf', ...Object.keys(scope), body)(tf, ...Object.values(scope));

/** A tensor from a fixture's `{shape, dtype, values}`. */
export const decode = ({ shape, dtype, values }) => tf.tensor(values.map(Number), shape, dtype);

/** One test for each case of a fixture file. A case may expect a list of tensors, or an error. */
export function testFixture({ inputs, cases }, tolerance) {
  test.each(cases.map((each) => [each.code, each]))('%s', async (code, { expected, throws, atol }) => {
    const used = Object.entries(inputs).filter(([name]) => new RegExp(`\\b${name}\\b`).test(code));
    const running = runCode(
      `return ${code}`,
      Object.fromEntries(used.map(([name, input]) => [name, decode(input)])),
    );
    if (throws)
      return expect(running.then((result) => [result].flat()[0].data())).rejects.toThrow(new RegExp(throws));
    const [results, answers] = [[await running].flat(), [expected].flat()];
    expect(results.length).toBe(answers.length);
    for (const [i, answer] of answers.entries())
      await expectTensor(results[i], answer, { atol, ...tolerance });
  });
}
