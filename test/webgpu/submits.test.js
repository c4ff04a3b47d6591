/** Drivers time whole submits, so long work is cut into many. The dispatches are dropped, as they would take minutes. */
import * as tf from 'tensorweft';
import { afterEach, expect, test, vi } from 'vitest';
import { stored } from '../support/compare.js';
import { rewriteShaders } from '../support/imitations.js';

// What never runs need not be compiled.
rewriteShaders(() => '@compute @workgroup_size(1) fn main() {}');
afterEach(() => vi.restoreAllMocks());

/** How many of the submits that evaluate `result` have a dispatch. */
async function busySubmits(result) {
  const device = tf.getDevice();
  const create = device.createCommandEncoder.bind(device);
  const busy = new Set();
  const submit = vi.spyOn(device.queue, 'submit');
  vi.spyOn(device, 'createCommandEncoder').mockImplementation((descriptor) => {
    const encoder = create(descriptor);
    const begin = encoder.beginComputePass.bind(encoder);
    encoder.beginComputePass = (settings) =>
      Object.assign(begin(settings), { dispatchWorkgroups: () => busy.add(submit.mock.calls.length) });
    return encoder;
  });
  await tf.evaluate(result);
  result.dispose();
  return busy.size;
}

const powers = (x, count) =>
  tf.tidy(() =>
    Array(count)
      .fill(x)
      .reduce((y) => y.matMul(x), x),
  );

test.each([
  [40, 64, 1, 1],
  [40, 1024, 3, 4],
  [1, 4096, 4, 6],
])('%i products of side %i take from %i to %i submits', async (count, side, fewest, most) => {
  using x = await stored(tf.tensor(new Float32Array(side * side), [side, side]));
  const submits = await busySubmits(powers(x, count));
  expect(submits).toBeGreaterThanOrEqual(fewest);
  expect(submits).toBeLessThanOrEqual(most);
});

test('a traced scan has a submit for about every 100,000 steps', async () => {
  const submits = await busySubmits(tf.scan((y, x) => y.mul(x), tf.tensor(new Float32Array(1e6)), 1));
  expect(submits).toBeGreaterThanOrEqual(10);
  expect(submits).toBeLessThanOrEqual(12);
});
