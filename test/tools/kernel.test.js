import * as tf from 'tensorweft';
import { glslKernel } from 'tensorweft/glsl';
import { describe, expect, test } from 'vitest';
import { deviceInts, expectTensor, stored } from '../support/compare.js';

const SAXPY = `
struct Settings { a: f32, /* aligned to 16 bytes */ shift: vec3<i32>, last: u32 }
@group(0) @binding(3) var<storage, read_write> out: array<f32>;
@binding(0) @group(0) var<storage> x: array<f32>;
@group(0) @binding(1) var<storage, read> y: array<i32>;
// @group(0) @binding(2) var<storage> commentedOut: array<f32>;
@group(1) @binding(0) var<uniform> settings: Settings;
const SIZE = 32u;
@compute @workgroup_size(SIZE)
fn saxpy(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= arrayLength(&out)) { return; }
  out[id.x] = settings.a * x[arrayLength(&x) - 1u - id.x] + f32(y[settings.last] + settings.shift.z);
}`;

const saxpy = tf.kernel({
  name: 'saxpy',
  wgsl: SAXPY,
  uniforms: (_, y) => ({ last: y.size - 1, shift: [0, 0, 0] }),
  cpu([x, y], [out], { a, shift, last }) {
    for (let i = 0; i < out.length; i++) out[i] = a * x[x.length - 1 - i] + y[last] + shift[2];
  },
});

test('a kernel takes views and lazy results, is lazy itself, and feeds other ops', async () => {
  const x = tf.range(0, 70).reshape([2, 35]).T;
  const before = await tf.profile(() => void saxpy(x, [1, 5], { a: 2 }));
  expect(before.kernels).toEqual([]);
  const values = Array.from({ length: 70 }, (_, i) => -(2 * (69 - (i >> 1) - 35 * (i % 2)) + 5 - 3));
  await expectTensor(saxpy(x, [1, 5], { a: 2, shift: [0, 0, -3] }).neg(), { shape: [35, 2], values });
  const again = await tf.profile(() => saxpy(saxpy(x, [0], { a: 1 }), [0], { a: 1 }).data());
  expect([again.submits <= 1, again.kernels.filter(({ name }) => name === 'saxpy').length]).toEqual([
    true,
    2,
  ]);
  await expectTensor(x, { values: again.result });
  expect(saxpy(tf.zeros([0, 2]), [1], { a: 1 }).shape).toEqual([0, 2]);
});

test('several outputs, which start as zeros, and an input that the shader overwrites', async () => {
  const tally = tf.kernel({
    wgsl: `
      @group(0) @binding(0) var<storage, read_write> x: array<f32>;
      @group(0) @binding(1) var<storage, read_write> halves: array<f32>;
      @group(0) @binding(2) var<storage, read_write> counts: array<atomic<i32>, 2>;
      @compute @workgroup_size(1) fn main(@builtin(workgroup_id) id: vec3u) {
        x[id.y] /= 2.0;
        halves[id.y] = x[id.y];
        atomicAdd(&counts[u32(x[id.y] > 1.0)], 1);
      }`,
    outputs: (x) => [x, [2]],
    workgroups: (x) => [1, x.size],
    cpu([x], [halves, counts]) {
      x.forEach((value, i) => {
        halves[i] = value / 2;
        counts[+(value > 2)]++;
      });
    },
  });
  const x = await stored(tf.tensor([1, 4, 6]));
  const [halves, counts] = tally(x);
  await expectTensor(halves, { values: [0.5, 2, 3] });
  await expectTensor(counts, { dtype: 'int32', values: [1, 2] });
  await expectTensor(x.add(0), { values: [1, 4, 6] });
});

test('a bad index in an input rejects the output', async () => {
  await expect(saxpy(tf.gather([1], deviceInts([3])), [0], { a: 1 }).data()).rejects.toThrow(
    /^gather: index 3/,
  );
});

test.each([
  [() => saxpy([1], [1]), /^saxpy: the uniform 'a' needs a f32, got undefined/],
  [() => saxpy([1], [1], { a: 1, b: 2 }), /^saxpy: there is no option 'b'/],
  [() => saxpy([1], [1], { a: 1, last: -1 }), /^saxpy: .*-1 does not fit uint32/],
  [() => saxpy([1], tf.ones([1]), { a: 1 }), /^saxpy: the buffer 'y' holds int32, but its tensor is float32/],
  [
    () => saxpy([1], { a: 1 }),
    /^saxpy: 1 tensors and 1 outputs .*x \(read\), y \(read\), out \(read_write\)/,
  ],
  [() => saxpy([1], [], { a: 1 }), /^saxpy: .*empty buffer.*'y'/],
  [() => saxpy(tf.zeros([3e6]), [1], { a: 1 }), /^saxpy: workgroups .*65535, got \[93750\]/],
  [() => tf.kernel({ wgsl: 'fn main() {}' }), /^kernel: .*one @compute function/],
])('refuses %s', (call, message) => expect(call).toThrow(message));

test('a kernel that cannot run says why, and spoils nothing else of its read', async () => {
  const broken = tf.kernel({
    name: 'broken',
    wgsl: SAXPY.replace('settings.a *', 'missing *'),
    uniforms: { a: 1, shift: [0, 0, 0], last: 0 },
  });
  const [input, bystander] = [tf.range(0, 3).cumsum(), tf.range(0, 3).sum()];
  const why =
    tf.getBackend() === 'cpu' ? /^broken: .*cpu function/ : /^broken: .*at line 12: [\s\S]*missing \* x/;
  await expect(broken(input, [0]).add(bystander).data()).rejects.toThrow(why);
  await expectTensor(input.add(bystander), { values: [3, 4, 6] });
});

describe('GLSL', () => {
  const GLSL = `
    #version 310 es
    layout(local_size_x = 8) in;
    layout(std430, binding = 0) buffer Values { float values[]; };
    layout(binding = 1) uniform Block { float scale2; };
    layout(push_constant) uniform Push { int offset; } push;
    void main() {
      uint i = gl_GlobalInvocationID.x;
      if (i < uint(values.length())) values[i] = values[i] * scale2 + float(push.offset);
    }`;

  test('a shader that works in place gives a new tensor', async () => {
    const scale = await glslKernel({
      glsl: GLSL,
      cpu: ([x], [out], { scale2, offset }) => out.set(x.map((value) => value * scale2 + offset)),
    });
    const x = await stored(tf.range(0, 9));
    await expectTensor(scale(x, { scale2: 2, offset: -1 }).sub(x), { values: [-1, 0, 1, 2, 3, 4, 5, 6, 7] });
  });

  test('a compile error names the line', async () => {
    await expect(glslKernel({ glsl: GLSL.replace('* scale2', '* typo') })).rejects.toThrow(
      /^glslKernel: .*at line 9: 'typo' : undeclared identifier\n.*\* typo/,
    );
  });
});
