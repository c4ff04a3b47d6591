/** Whole programs, run on the built package as a user would run them. Each must exit by itself. */
import { expect, test } from 'vitest';
import { node, program } from '../support/programs.js';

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

test('the PageRank example ranks airports as SciPy does', async () => {
  const { stdout } = await node(['examples/pagerank.js']);
  // From scipy.linalg.solve on the same equations.
  expect(stdout).toContain('ATL 0.0597\nORD 0.0446\nDFW 0.0377\nDEN 0.0324\nLAX 0.0265');
});
