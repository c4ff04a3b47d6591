import * as tf from 'tensorweft';
import { afterEach, expect, test, vi } from 'vitest';
import { expectValues } from '../support/compare.js';

afterEach(() => vi.restoreAllMocks());

function plainDescription(values) {
  const finite = values.filter(Number.isFinite);
  const average = (list) => list.reduce((a, b) => a + b, 0) / list.length;
  const mean = average(finite);
  const count = (holds) => values.filter(holds).length;
  return {
    size: values.length,
    min: finite.length ? Math.min(...finite) : Number.NaN,
    max: finite.length ? Math.max(...finite) : Number.NaN,
    mean,
    std: Math.sqrt(average(finite.map((x) => (x - mean) ** 2))),
    nanCount: count(Number.isNaN),
    infCount: count((x) => Math.abs(x) === Infinity),
    zeroCount: count((x) => x === 0),
  };
}

test.each([
  [[1, NaN, 0, -Infinity, 4, Infinity]],
  [[3e38, 2e38, 1e38]],
  [[1e-30, 3e-30]],
  [[NaN, NaN]],
  [[]],
  [[2, 0, 5, 0, 0, 0], () => tf.sparseTensor([[2], [0], [2]], [1, 2, 4], [6])],
  [[0, 0], () => tf.sparseTensor([], [], [2])],
  [[1, 2, 6], () => tf.ragged.fromArrays([[1], [2, 6]])],
])('describe of %j', async (values, make = () => tf.tensor(values)) => {
  const [got, expected] = [await make().describe(), plainDescription(values)];
  expect(Object.keys(got)).toEqual(Object.keys(expected));
  expectValues(Object.values(got), Object.values(expected), { rtol: 1e-6 });
});

test('describe gives the range of integers exactly', async () => {
  expect(await tf.describe(Uint32Array.of(4294967295, 16777217))).toMatchObject({
    min: 16777217,
    max: 4294967295,
  });
});

test('checkNumerics passes finite values, and fails whatever is made from others', async () => {
  expect(await tf.checkNumerics([1, 2], 'fine').array()).toEqual([1, 2]);
  const bad = tf.tensor([
    [1, 2],
    [Infinity, NaN],
  ]);
  await expect(bad.checkNumerics('loss').at(0).data()).rejects.toThrow(
    'checkNumerics: loss: found Infinity at [1, 0] in a tensor of shape [2, 2].',
  );
  const others = [
    tf.sparseTensor([[4], [0]], [1, NaN], [5]),
    tf.ragged.fromArrays([[1], [NaN]]),
    tf.named([1, NaN], ['x']),
  ];
  for (const x of others) {
    expect(x.checkNumerics()).toBeInstanceOf(x.constructor);
    await expect(x.checkNumerics().format()).rejects.toThrow(/found NaN at \[1\]/);
  }
});

async function debugged(fn) {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  tf.enableDebugMode();
  await fn();
  const report = await tf.disableDebugMode();
  expect(warn.mock.calls).toEqual(report ? [[report.message]] : []);
  return report;
}

test('debug mode names the first op that makes a NaN, with its inputs, position and caller', async () => {
  const report = await debugged(function usersCode() {
    tf.tidy(function inTidy() {
      tf.tensor([
        [NaN, 5],
        [1, 7],
      ])
        .sub(2)
        .sqrt()
        .div(0);
    });
  });
  expect(report).toMatchObject({ op: 'sqrt', problem: 'nan', position: [1, 0] });
  expect(report.callSite).toMatch(/inTidy[ @].*debug\.test\.js.*:\d+:\d+/);
  expect(report.message).toContain('from -1.');
  expect(report.message).toContain('[[nan  3.]\n [-1.  5.]]');
});

test('debug mode finds an overflow in a reduction', async () => {
  expect(await debugged(() => tf.sum([3e38, 3e38]))).toMatchObject({ op: 'sum', problem: 'infinity' });
});

test('debug mode is silent on sound code, runs it unfused, and leaks nothing', async () => {
  const before = tf.memory().numTensors;
  const report = await debugged(async () => {
    const { kernels } = await tf.profile(() => tf.tidy(() => void tf.tensor([1, 2]).sub(2).sub(3)));
    expect(kernels.map(({ fused }) => fused)).toEqual([['sub'], ['sub']]);
    tf.tidy(() => {
      tf.where([true, false], [1, 2], -Infinity).softmax();
      tf.scan((y, x) => y.add(x), [1, 2], 0);
      tf.randomNormal([300, 40], 0, 1, 'float32', 1).cumsum().sort().matMul(tf.eye(40)).std(0);
    });
  });
  expect(report).toBeUndefined();
  expect(tf.memory().numTensors).toBeLessThanOrEqual(before);
});

test('debug mode reports a shader that disagrees with the CPU', async () => {
  const twice = tf.kernel({
    name: 'twice',
    wgsl: `
      @group(0) @binding(0) var<storage, read> x: array<f32>;
      @group(0) @binding(1) var<storage, read_write> y: array<f32>;
      @compute @workgroup_size(1) fn main(@builtin(global_invocation_id) id: vec3u) { y[id.x] = x[id.x] * x[id.x]; }`,
    cpu: ([x], [y]) => y.set(x.map((value) => 2 * value)),
  });
  const report = await debugged(() => twice([2, 3]));
  expect(report?.message.split('\n')[0]).toBe(
    tf.getBackend() === 'cpu'
      ? undefined
      : 'tensorweft debug mode: twice gave 9 on the GPU but 6 on the CPU, at [1] of [2].',
  );
});
