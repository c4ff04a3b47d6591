/** The everyday functions of NumPy and SciPy that are composed from other ops. */
import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import { cases, inputs } from '../fixtures/everyday.json';
import { expectValues } from '../support/compare.js';
import { decode, runCode } from '../support/fixtures.js';

const TOLERANCES = { float16: 1e-3, float32: 3e-6, complex64: 3e-6, float64: 2e-14 };

/** A sum that cancels is only as accurate as its terms, so values count as at least this large. */
const SIZE_OF_TERMS = 1;

async function expectAnswer(tensor, { shape, dtype, values }, { exact, relative, rtol = TOLERANCES[dtype] }) {
  expect({ shape: tensor.shape, dtype: tensor.dtype }).toEqual({ shape, dtype });
  const actual = [...(await tensor.data())];
  const parse = { int64: BigInt, float32: Math.fround }[dtype] ?? Number;
  if (exact || !rtol) return expect(actual).toEqual(values.map((value) => parse(value)));
  // The error of a complex number's part follows the size of both.
  const size = dtype === 'complex64' ? Math.max(...values.map(Math.abs)) : SIZE_OF_TERMS;
  expectValues(actual, values, { rtol, atol: relative ? 0 : rtol * size });
}

// The cases in other dtypes build the same graphs, whose many shaders would be slow to compile.
const chosen = cases.filter(({ wide }) => !wide || tf.getBackend() === 'cpu');

test.each(chosen.map((each) => [each.code, each]))('%s', async (code, { expected, throws, ...tolerance }) => {
  const used = Object.entries(inputs).filter(([name]) => new RegExp(`\\b${name}\\b`).test(code));
  const running = runCode(`return ${code}`, Object.fromEntries(used.map(([name, x]) => [name, decode(x)])));
  if (throws) return expect(running.then((result) => result.data())).rejects.toThrow(new RegExp(throws));
  const [results, answers] = [[await running].flat(), [expected].flat()];
  expect(results.length).toBe(answers.length);
  await tf.evaluate(results);
  for (const [i, answer] of answers.entries()) await expectAnswer(results[i], answer, tolerance);
});

test('the gradients of the powers pass their steps on whole numbers and bits', async () => {
  const points = [0.3, 1, 8, 100];
  const total = (x) => tf.addN([x.log2(), x.log10(), x.neg().exp2(), x.cbrt(), x.hypot(2)]).sum();
  const slope = (x) =>
    1 / x / Math.LN2 + 1 / x / Math.LN10 - Math.LN2 * 2 ** -x + Math.cbrt(x) / x / 3 + x / Math.hypot(x, 2);
  expectValues(await tf.grad(total)(tf.tensor(points)).data(), points.map(slope), { rtol: 1e-5 });
});

test('nanArgMax never picks a NaN, even beside -Infinity', async () => {
  expect(await tf.nanArgMax([Number.NaN, -Infinity]).item()).toBe(1);
});

test('round ignores a second argument, so that it can be passed to map', async () => {
  expect(await tf.stack([0.26, 1.26].map(tf.round)).array()).toEqual([0, 1]);
});

test('meshgrid takes one plain matrix as one vector, and as several before options', () => {
  const rows = [
    [1, 2],
    [3, 4],
  ];
  expect(tf.meshgrid(rows).map(({ shape }) => shape)).toEqual([[4]]);
  expect(tf.meshgrid(rows, {}).map(({ shape }) => shape)).toEqual([
    [2, 2],
    [2, 2],
  ]);
});
