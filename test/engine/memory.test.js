import * as tf from 'tensorweft';
import { describe, expect, test } from 'vitest';
import { expectTensor } from '../support/compare.js';

/** Runs `fn`, and returns how the live tensors and bytes changed. */
async function growth(fn) {
  const before = tf.memory();
  await fn();
  const after = tf.memory();
  return [after.numTensors - before.numTensors, after.numBytes - before.numBytes];
}

// These come first: a tensor that a later test forgets could be collected in the middle of a count.
/** Firefox has no `gc`, but collects when it has given out much memory. */
const collectGarbage =
  globalThis.gc ?? (() => void Array.from({ length: 8 }, () => new ArrayBuffer(2 ** 26)));

describe('counts', () => {
  test('an op leaves one tensor, whatever it is composed of', async () => {
    using x = tf.tensor([1, 2, 3, 4]);
    let y;
    expect(await growth(() => (y = x.softmax()))).toEqual([1, 0]);
    expect(await growth(() => y.data())).toEqual([0, 16]);
    expect(await growth(() => y.dispose())).toEqual([-1, -16]);
  });

  test('uint8 and bool take a byte each', async () => {
    let both;
    expect(await growth(() => (both = [tf.tensor(new Uint8Array(10)), tf.tensor([true, false])]))).toEqual([
      2, 12,
    ]);
    expect(await growth(() => tf.dispose({ nested: [new Map([['key', both]])] }))).toEqual([-2, -12]);
  });

  test('an evaluated result lets go of its inputs', async () => {
    const total = tf.tidy(() => tf.tensor(new Float32Array(1000)).sum());
    expect(await growth(() => tf.evaluate(total))).toEqual([0, 4 - 4000]);
    total.dispose();
  });

  test('tidy keeps what is returned or kept, through nested scopes', async () => {
    let kept;
    let result;
    const change = await growth(() => {
      result = tf.tidy('outer', () => {
        const inner = tf.tidy(() => {
          kept = tf.keep(tf.ones([2]));
          return [kept.add(1), kept.add(2)];
        });
        return { sum: inner[0], sparse: tf.sparseTensor([[0]], [1], [2]) };
      });
    });
    expect(change).toEqual([4, 8]);
    await expectTensor(result.sum, { values: [2, 2] });
    expect((await growth(() => tf.dispose([result, kept])))[0]).toBe(-4);
  });

  test('an op that throws leaves nothing behind', async () => {
    expect(await growth(() => expect(() => tf.divNoNan([1, 2], [1, 2, 3])).toThrow(/broadcast/))).toEqual([
      0, 0,
    ]);
  });

  test('tidy cleans up when its function throws', async () => {
    const failing = () => tf.tidy(() => tf.tensor([1, 2]).add([1, 2, 3]));
    expect(await growth(() => expect(failing).toThrow(/broadcast/))).toEqual([0, 0]);
  });

  test('a long loop holds a bounded graph', async () => {
    let sum = tf.zeros([4]);
    const [tensors, bytes] = await growth(() => {
      for (let i = 0; i < 20000; i++) {
        const next = tf.tidy(() => sum.add([1, 2, 3, 4]));
        sum.dispose();
        sum = next;
      }
    });
    expect(tensors).toBe(0);
    expect(bytes).toBeLessThan(1100 * 16);
    await expectTensor(sum, { values: [20000, 40000, 60000, 80000] });
    sum.dispose();
  });

  test('a running total does not keep every large batch alive', async () => {
    const batch = new Uint8Array(2 ** 24).fill(1);
    const { peakBytes, result } = await tf.profile(() => {
      let total = tf.scalar(0, 'int32');
      for (let i = 0; i < 40; i++) {
        const next = tf.tidy(() => total.add(tf.tensor(batch).at(i)));
        total.dispose();
        total = next;
      }
      return total;
    });
    expect(peakBytes).toBeLessThan(20 * 2 ** 24);
    expect(await result.item()).toBe(40);
    result.dispose();
  });

  test('a forgotten tensor is freed by garbage collection', async () => {
    const before = tf.memory();
    await tf.evaluate(tf.range(0, 1000).add(1));
    expect(tf.memory().numBytes).toBe(before.numBytes + 4000);
    await expect
      .poll(() => collectGarbage() ?? tf.memory().numTensors, { timeout: 20000 })
      .toBe(before.numTensors);
    expect(tf.memory().numBytes).toBe(before.numBytes);
  });
});

describe('values are safe', () => {
  test('from the disposal of an input', async () => {
    const x = tf.tensor([1, 2, 3]);
    const [y, view] = [x.mul(2), x.at('1:')];
    x.dispose();
    await tf.evaluate(tf.tensor([7, 7, 7]).add(1));
    await expectTensor(y, { values: [2, 4, 6] });
    await expectTensor(view, { values: [2, 3] });
  });

  test('from a change to the source array, or to an array that was read', async () => {
    const source = new Float32Array([1, 2]);
    const [x, y] = [tf.tensor(source), tf.add(source, 1)];
    source.fill(9);
    for (const tensor of [x, y]) (await tensor.data()).fill(9);
    y.dataSync().fill(9);
    await expectTensor(tf.concat([x, y]), { values: [1, 2, 2, 3] });
    await expectTensor(y, { values: [2, 3] });
  });

  test('from a disposal during the read', async () => {
    const reading = tf.tidy(() => tf.range(0, 3).add(1).array());
    await tf.evaluate(tf.range(0, 3).add(50));
    expect(await reading).toEqual([1, 2, 3]);
  });

  test('from the disposal of an op that changed nothing', async () => {
    const x = tf.tensor([1, 2], null, 'int32');
    tf.dispose([x.clone(), x.cast('int32'), x.reshape([2]), x.nanToNum(), tf.concat([x])]);
    await expectTensor(x, { values: [1, 2] });
  });

  test('a disposed tensor says so', async () => {
    const x = tf.ones([2]);
    x.dispose();
    x.dispose();
    expect(x.isDisposed).toBe(true);
    expect(() => x.add(1)).toThrow(/^add: the tensor is disposed/);
    await expect(x.data()).rejects.toThrow(/^data: the tensor is disposed/);
  });
});

test('dataSync computes from values that are on the host', () => {
  expect(
    tf
      .tensor([
        [1, 2],
        [3, 4],
      ])
      .T.cumsum(1)
      .sub(1)
      .arraySync(),
  ).toEqual([
    [0, 3],
    [1, 5],
  ]);
});

test('large tensors keep their values when the memory of uploaded ones is used again', async () => {
  const filled = (value, count) => tf.tensor(new Float32Array(count).fill(value));
  await filled(1, 400_000).max().data();
  const waiting = filled(2, 390_000);
  const reads = [filled(3, 380_000), filled(4, 370_000)].map((x) => x.mean().item());
  const [first, later] = [await reads[0], filled(5, 360_000)];
  expect(later.dataSync()).toEqual(new Float32Array(360_000).fill(5));
  const rest = await Promise.all([reads[1], waiting.mean().item(), later.mean().item()]);
  expect([first, ...rest]).toEqual([3, 4, 2, 5]);
});
