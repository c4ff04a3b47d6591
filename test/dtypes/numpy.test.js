/** Each op in the extended dtypes, against NumPy. */
import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import { cases, inputs } from '../fixtures/dtypes.json';
import { runCode } from '../support/fixtures.js';

const parse = ({ dtype, values }) => values.map(dtype === 'int64' ? BigInt : Number);
const decode = (input) => tf.tensor(parse(input), input.shape, input.dtype);

/** A float16 is rounded once. The others are a few roundings from NumPy's answer in doubles. */
const TOLERANCES = { float16: 1e-3, float32: 3e-6, complex64: 3e-6, float64: 2e-14 };

async function expectAnswer(tensor, answer) {
  const { shape, dtype } = answer;
  expect({ shape: tensor.shape, dtype: tensor.dtype }).toEqual({ shape, dtype });
  const [actual, expected] = [[...(await tensor.data())], parse(answer)];
  if (!TOLERANCES[dtype]) return expect(actual).toEqual(expected);
  expected.forEach((wanted, i) => {
    const size = Math.hypot(
      wanted,
      dtype === 'complex64' && Number.isFinite(expected[i ^ 1]) ? expected[i ^ 1] : 0,
    );
    const isClose = Number.isFinite(wanted)
      ? Math.abs(actual[i] - wanted) <= TOLERANCES[dtype] * size
      : Object.is(actual[i], wanted);
    if (!isClose) expect.fail(`entry ${i} of ${dtype} ${shape} is ${actual[i]}, expected ${wanted}`);
  });
}

test.each(cases.map((each) => [each.code, each]))('%s', async (code, { expected, cpuOnly }) => {
  const used = Object.entries(inputs).filter(([name]) => new RegExp(`\\b${name}\\b`).test(code));
  const running = runCode(
    `return ${code}`,
    Object.fromEntries(used.map(([name, input]) => [name, decode(input)])),
  );
  if (cpuOnly && tf.getBackend() !== 'cpu')
    return expect(running).rejects.toThrow(
      /WebGPU cannot compute \w+ in float64.*cast\('float32'\).*CPU backend/,
    );
  const results = [await running].flat();
  if (typeof expected === 'string')
    return expect((await results[0].format()).replace(/^.*\n/, '')).toBe(expected);
  const answers = [expected].flat();
  expect(results.length).toBe(answers.length);
  await tf.evaluate(results);
  for (const [i, answer] of answers.entries()) await expectAnswer(results[i], answer);
});
