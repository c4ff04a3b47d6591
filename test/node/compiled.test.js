/** The CPU backend's compiler and its memory, each in a fresh program. */
import { expect, test } from 'vitest';
import { program } from '../support/programs.js';

/** Runs `code` on the CPU backend, with the modules and memories that it makes in `made`. */
async function watching(code, before = '') {
  const { stdout } = await program(`
    const made = { Module: [], Memory: [] };
    for (const name of Object.keys(made)) {
      WebAssembly[name] = new Proxy(WebAssembly[name], {
        construct: (Class, args) => made[name][made[name].push(new Class(...args)) - 1],
      });
    }
    const heapBytes = () => made.Memory[0].buffer.byteLength;
    ${before}
    await tf.setBackend('cpu');
    console.log(JSON.stringify(await (async () => { ${code} })()));`);
  return JSON.parse(stdout);
}

test('a kernel is compiled once, whatever its sizes and scalars', async () => {
  const [first, later] = await watching(`
    const run = (length, factor) => tf.tensor(new Float32Array(length)).mul(factor).exp().data();
    await tf.tensor([1, 2]).sum().data();
    const before = made.Module.length;
    await run(1000, 2);
    const after = made.Module.length;
    for (let i = 1; i < 20; i++) await run(1000 + i, 2 + i);
    return [after - before, made.Module.length - after];`);
  expect([first, later]).toEqual([1, 0]);
});

test('a long loop of changing sizes uses its memory again', async () => {
  const [early, late] = await watching(`
    const sizes = [];
    for (let step = 0; step < 3000; step++) {
      const total = tf.tidy(() => tf.tensor(new Float32Array(1 + ((step * 7919) % 100000))).add(1).cumsum().max());
      await total.data();
      total.dispose();
      if (step === 100 || step === 2999) sizes.push(heapBytes());
    }
    return sizes;`);
  expect(late).toBe(early);
  expect(late).toBeLessThan(2 ** 23);
});

test('tensors that total more than the memory keep their values', async () => {
  const sums = await watching(
    `const tensors = [];
    for (let i = 0; i < 12; i++) {
      tensors.push(tf.tensor(new Float32Array(2 ** 20).fill(i)).add(1));
      await tf.evaluate(tensors[i]);
    }
    const whole = tf.concat(tensors);
    await tf.evaluate(whole);
    return [...(await Promise.all([...tensors, whole].map((x) => x.mean().item()))), heapBytes() <= 2 ** 24];`,
    // As on a small phone, the memory stops growing early.
    `const { grow } = WebAssembly.Memory.prototype;
    WebAssembly.Memory.prototype.grow = function (pages) {
      return grow.call(this, this.buffer.byteLength + pages * 2 ** 16 > 2 ** 24 ? 2 ** 17 : pages);
    };`,
  );
  expect(sums).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 6.5, true]);
});

test('with no WebAssembly at all, the interpreter takes over', async () => {
  const code = "await tf.setBackend('cpu'); console.log(await tf.range(0, 5).square().sum().item())";
  expect((await program(code, ['--no-expose-wasm'])).stdout).toBe('30\n');
});

test('a large synchronous read beside WebGPU does not keep its memory', async () => {
  const memories = await watching(`
    await tf.setBackend('webgpu');
    for (const length of [100, 100, 2 ** 24, 100]) tf.tidy(() => tf.range(0, length).cumsum().max().dataSync());
    return made.Memory.length;`);
  expect(memories).toBe(2);
});
