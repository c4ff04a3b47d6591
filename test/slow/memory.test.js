/** Long programs, whose memory must stay flat. */
import { expect, test } from 'vitest';
import { node, program } from '../support/programs.js';

test.concurrent('100,000 rounds of a loop leave buffers, pipelines and the heap flat', async () => {
  const { stdout } = await program(
    `await tf.setBackend('webgpu');
    const v = tf.variable(tf.zeros([64]));
    const run = async (rounds) => {
      for (let i = 0; i < rounds; i++) {
        tf.tidy(() => v.assign(v.mul(0.5).add(i % 7)));
        if (i % 20 < 19) continue;
        const peak = tf.tidy(() => v.at(':' + (2 + (i % 61))).max());
        await Promise.all([tf.evaluate(v), peak.item()]);
        peak.dispose();
      }
      gc();
      return { ...tf.memory(), heap: process.memoryUsage().heapUsed };
    };
    const before = await run(5000);
    let compiled = 0;
    const device = tf.getDevice();
    const compile = device.createComputePipeline;
    device.createComputePipeline = (descriptor) => (compiled++, compile.call(device, descriptor));
    console.log(JSON.stringify([before, await run(100000), compiled]));`,
    ['--expose-gc'],
  );
  const [{ heap, ...before }, after, compiled] = JSON.parse(stdout);
  expect(after).toMatchObject(before);
  expect(compiled).toBe(0);
  // Ten bytes a round would show.
  expect(after.heap - heap).toBeLessThan(1e6);
});

test.concurrent("the logistic regression example reaches scikit-learn's fit, in flat memory", async () => {
  const { stdout } = await node(['examples/logistic-regression.js']);
  const memory = stdout.match(/\d+ tensors, \d+ bytes/g);
  expect(memory).toEqual(Array(4).fill(memory[0]));
  // From LogisticRegression(C=0.1) on the same features.
  expect(stdout).toContain('step 1000: loss 0.28925,');
  expect(stdout).toMatch(/1\.75 .*Canada goose\n1\.27 .*Unknown bird - large\n1\.11 .*White-tailed deer/);
});

test.concurrent('a cell that forgets 100 MB a hundred times does not pile up device memory', async () => {
  const { stdout } = await program(`
    await tf.setBackend('webgpu');
    let peak = 0;
    for (let run = 0; run < 100 && peak < 2e9; run++) {
      await tf.evaluate(tf.zeros([25e6]));
      // A notebook is idle between cells, which is when finalizers run.
      await new Promise((resolve) => setTimeout(resolve));
      peak = Math.max(peak, tf.memory().numBytes + tf.memory().numBytesPooled);
    }
    console.log(peak);`);
  expect(Number(stdout)).toBeGreaterThanOrEqual(1e8);
  expect(Number(stdout)).toBeLessThan(1e9);
});
