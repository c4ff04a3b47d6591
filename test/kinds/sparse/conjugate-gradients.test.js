/** `sparse.cg`, against known solutions and a plain loop. */
import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import { expectValues } from '../../support/compare.js';

const SIZE = 300;
const CENTRE = 2.0625;
const times = (x) => x.map((value, i) => CENTRE * value - (x[i - 1] ?? 0) - (x[i + 1] ?? 0));
const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const solution = Array.from({ length: SIZE }, (_, i) => Math.sin(i * i));
const target = times(solution);
const band = (dtype) => tf.sparse.diags(tf.tensor([-1, CENTRE, -1], null, dtype), [-1, 0, 1], [SIZE, SIZE]);

function plainLoop(rtol, most = Infinity) {
  let [x, r, p, steps] = [target.map(() => 0), target, target, 0];
  for (; dot(r, r) > rtol ** 2 * dot(target, target) && steps < most; steps++) {
    const [q, before] = [times(p), dot(r, r)];
    const alpha = before / dot(p, q);
    x = x.map((value, i) => value + alpha * p[i]);
    r = r.map((value, i) => value - alpha * q[i]);
    const beta = dot(r, r) / before;
    p = p.map((value, i) => r[i] + beta * value);
  }
  return { x, steps };
}

// Each variant would compile shaders of its own for the same logic.
const onCpu = test.runIf(tf.getBackend() === 'cpu');

test('it takes the steps of a plain loop, and reads back only every 32', async () => {
  const expected = plainLoop(1e-5);
  const a = band();
  await tf.evaluate(a);
  const { result, submits, bytesDownloaded, kernels, dispatches } = await tf.profile(() => a.cg(target));
  expect(result).toMatchObject({ converged: true, iterations: expected.steps });
  expectValues(await result.x.data(), expected.x, { atol: 1e-5 });
  const reads = Math.ceil(expected.steps / 32);
  expect(reads).toBe(2);
  expect(submits).toBeLessThanOrEqual(reads + 1);
  expect(bytesDownloaded).toBeLessThanOrEqual(16 * reads);
  expect(kernels.length).toBeLessThanOrEqual(20 * reads);
  expect(dispatches).toBeLessThanOrEqual(2.75 * 32 * reads);
});

// The first row and column have `length` entries. Up to 256 a kernel takes the steps, and beyond they are composed.
test.each([256, 301])('it solves with a row of %i entries', async (length) => {
  const size = 301;
  const entries = Array.from({ length: size }, (_, i) => [i, i, 2 + (i % 3)]);
  for (let i = 1; i < length; i++) entries.push([i, 0, 1 / 32], [0, i, 1 / 32]);
  const [expected, b] = [Array.from({ length: size }, (_, i) => Math.cos(i)), Array(size).fill(0)];
  for (const [row, column, value] of entries) b[row] += value * expected[column];
  const a = tf.sparseTensor(
    entries.map((entry) => entry.slice(0, 2)),
    entries.map((entry) => entry[2]),
    [size, size],
  );
  const { x, converged } = await a.cg(b, { maxIterations: 8 });
  expect(converged).toBe(true);
  expectValues(await x.data(), expected, { atol: 1e-4 });
});

test.each([0, 5, 33])('it stops after %i iterations if told to', async (maxIterations) => {
  const { x, ...status } = await band().cg(target, { maxIterations, rtol: 0 });
  expect(status).toEqual({ converged: false, iterations: maxIterations });
  expectValues(await x.data(), plainLoop(0, maxIterations).x, { atol: 1e-5 });
});

test.each([1e-30, 1e30])('it solves for values of size %d', async (scale) => {
  const { x, converged } = await band().cg(target.map((value) => value * scale));
  expect(converged).toBe(true);
  expectValues(await x.div(scale).data(), solution, { atol: 1e-3 });
});

onCpu('a good guess, a zero right side and an empty system need no step', async () => {
  expect(await band().cg(target, { x0: solution })).toMatchObject({ iterations: 0, converged: true });
  const zero = await band().cg(tf.zeros([SIZE]), { x0: solution });
  expect([zero.iterations, zero.converged, await zero.x.any().item()]).toEqual([0, true, 0]);
  expect(await tf.sparse.eye(0).cg([])).toMatchObject({ iterations: 0, converged: true });
});

test.each([
  ['NaN', () => band().cg(target.with(3, Number.NaN))],
  ['an infinity', () => band().cg(target.with(3, Infinity))],
  ['a guess whose residual overflows', () => band().cg(target, { x0: tf.fill([SIZE], 1e30) })],
  ['a singular matrix', () => tf.sparse.diags([1, 0]).cg([1, 1])],
])('%s ends it early, not converged', async (_, solve) => {
  const { converged, iterations } = await solve();
  expect(converged).toBe(false);
  expect(iterations).toBeLessThan(4);
});

onCpu('a tolerance of 0 ends with a finite solution', async () => {
  expectValues(await (await band().cg(target, { rtol: 0 })).x.data(), solution, { atol: 1e-4 });
});

onCpu('it keeps float64 and float16, and takes Hermitian matrices', async () => {
  const double = await band('float64').cg(target, { rtol: 1e-14 });
  expectValues(await double.x.data(), solution, { atol: 1e-12 });
  const half = await band('float16').cg(target);
  expect(half.x.dtype).toBe('float16');
  expectValues(await half.x.data(), solution, { atol: 0.02 });
  const hermitian = tf.sparse.diags([tf.complex(0, -1), 2, tf.complex(0, 1)], [-1, 0, 1], [2, 2]);
  expectValues(await (await hermitian.cg([3, 0])).x.data(), [2, 0, 0, 1], { atol: 1e-6 });
});

onCpu('its memory does not grow with the steps, and it leaves only the solution', async () => {
  const a = tf.sparse.diags([-1, 2, -1], [-1, 0, 1], [SIZE, SIZE]);
  await a.cg(target);
  const peakOf = async (maxIterations) => {
    const { numBytes, numTensors } = tf.memory();
    const { peakBytes } = await tf.profile(() => a.cg(target, { maxIterations, rtol: 0 }));
    expect(tf.memory().numTensors).toBeLessThanOrEqual(numTensors + 1);
    return peakBytes - numBytes;
  };
  expect(await peakOf(256)).toBeLessThanOrEqual(1.5 * (await peakOf(64)));
});
