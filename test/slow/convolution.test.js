/** Large convolutions: long sums, and the memory of the gradients. */
import * as tf from 'tensorweft';
import { describe, expect, test } from 'vitest';
import { expectTensor, stored } from '../support/compare.js';
import { skipClearingWorkgroups } from '../support/dawn.js';
import { convolved, operand, tensorOf } from '../support/windows.js';

await skipClearingWorkgroups();

describe.each([['cpu'], ['webgpu', 'software'], ['webgpu', 'hardware']])('on %s %s', (backend, tuning) => {
  const start = async () => {
    await tf.setBackend(backend);
    await tf.ready({ tuning });
  };

  test('a filter of more taps than one thread takes', async () => {
    await start();
    const [x, filter] = [operand([1, 1, 18_000, 1], 1), operand([1, 8501, 1, 1], 2)];
    await expectTensor(tf.conv2d(tensorOf(tf, x), tensorOf(tf, filter), 1, 0), convolved(x, filter, {}));
  });

  // The patches would take 25 times the image.
  test.each(['conv2d', 'depthwiseConv2d'])('the gradients of %s store no patches', async (name) => {
    await start();
    const depthwise = name !== 'conv2d';
    const operands = [
      operand([2, 51, 49, 4], 1),
      operand([5, 5, 4, depthwise ? 1 : 4], 2),
      operand([2, 51, 49, 4], 3),
    ];
    const [x, w, g] = await stored(operands.map((each) => tensorOf(tf, each)));
    const { numBytes } = tf.memory();
    const { peakBytes, result } = await tf.profile(() =>
      tf.grads((x, w) => x[name](w, 1, 'same'))([x, w], g),
    );
    const { dx, dFilter } = convolved(
      operands[0],
      operands[1],
      { pad: 'same', depthwise },
      operands[2].values,
    );
    await expectTensor(result[0], { values: dx });
    await expectTensor(result[1], { values: dFilter });
    expect(peakBytes - numBytes).toBeLessThanOrEqual(3 * 4 * x.size);
  });

  test("maxPool's gradient stores no patches", async () => {
    await start();
    const x = await stored(tensorOf(tf, operand([2, 51, 49, 4], 1)));
    const { numBytes } = tf.memory();
    const { peakBytes, result } = await tf.profile(() => tf.grad((x) => x.maxPool(5, 1, 'same').sum())(x));
    expect(await result.sum().item()).toBe(x.size);
    expect(peakBytes - numBytes).toBeLessThanOrEqual(5 * 4 * x.size);
  });
});
