import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import { stored } from '../support/compare.js';

test('explain lists the kernels that a read then runs, and runs none', async () => {
  const x = await stored(tf.range(0, 5000));
  const y = x.sub(x.mean()).exp();
  const { result, dispatches } = await tf.profile(() => tf.explain(y));
  expect([dispatches, result.map(({ name, fused }) => [name, fused])]).toEqual([
    0,
    [
      ['reduce sum', ['div']],
      ['map', ['sub', 'exp']],
    ],
  ]);
  const onGpu = tf.getBackend() === 'webgpu';
  expect(String(result)).toMatch(
    onGpu
      ? /2\. map \(sub, exp\).*\n[\s\S]*@compute[\s\S]*fn expOf/
      : /2\. map \(sub, exp\): .*dispatches: 1$/,
  );
  const { kernels } = await tf.profile(() => y.data());
  expect(kernels).toMatchObject(result.map(({ wgsl, ...rest }) => rest));
  const hasTimestamps = onGpu && tf.getDevice().features.has('timestamp-query');
  expect(kernels.map(({ gpuMs }) => gpuMs >= 0)).toEqual([hasTimestamps, hasTimestamps]);
  expect(tf.explain(y)).toEqual([]);
});
