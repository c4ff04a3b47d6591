/** Whole programs, run on the built package as a user would run them. Each must exit by itself. */
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';

const node = (args, env) =>
  promisify(execFile)(process.execPath, args, { env: { ...process.env, ...env }, timeout: 60000 });
const program = (code, flags = []) =>
  node([...flags, '--input-type=module', '-e', `import * as tf from 'tensorweft'; ${code}`]);

test('with no file, npm start runs the weather example, which prepares its data on WebGPU', async () => {
  const { stdout } = await node(['examples/start.js']);
  expect(stdout).toMatch(/^backend: webgpu \(.+\)\n/);
  // From NumPy: the first standardized row, the last smoothed row, the records, and the days of each kind.
  expect(stdout).toContain('[[-0.4536 -0.4953 -0.6442  1.015 ]');
  expect(stdout).toContain('[ 0.349  -1.3416 -1.2768  0.3148]]');
  expect(stdout).toContain('[55.9 35.6 18.3  9.5]');
  expect(stdout).toContain('[ 53. 101. 641.  26. 640.]');
});

test('the first read starts the backend, even after a very long chain', async () => {
  const { stdout } = await program(`
    let y = tf.zeros([1]);
    for (let i = 0; i < 30000; i++) y = y.add(1);
    console.log(tf.getBackend(), await y.item(), tf.getBackend());`);
  expect(stdout).toBe('undefined 30000 webgpu\n');
});

test('without WebGPU, ready warns once and setBackend rejects', async () => {
  // With native addons off, the package webgpu cannot load.
  const { stdout, stderr } = await program(
    `await tf.ready();
    await tf.ready();
    await tf.setBackend('webgpu').catch((error) => console.log(error.message));
    console.log(tf.getBackend(), await tf.sum([1, 2]).item());`,
    ['--no-addons', '--disallow-code-generation-from-strings'],
  );
  expect(stderr).toMatch(
    /^tensorweft: using the CPU backend, because Node needs the package 'webgpu'[^\n]*\n$/,
  );
  expect(stdout).toMatch(/^setBackend: WebGPU is not available, because .*\ncpu 3\n$/);
});

test('a cell that forgets 100 MB a hundred times does not pile up device memory', async () => {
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

test('the PageRank example ranks airports as SciPy does', async () => {
  const { stdout } = await node(['examples/pagerank.js']);
  // From scipy.linalg.solve on the same equations.
  expect(stdout).toContain('ATL 0.0597\nORD 0.0446\nDFW 0.0377\nDEN 0.0324\nLAX 0.0265');
});

test('100,000 rounds of a loop leave buffers, pipelines and the heap flat', async () => {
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
