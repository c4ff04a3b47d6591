// A user's tests, in Jest with no configuration. `files.json` has a file of each format, in base64.
const tf = require('tensorweft');
const io = require('tensorweft/io');
const files = require('./files.json');

test('it computes, on the CPU if it finds no WebGPU', async () => {
  const warn = console.warn;
  console.warn = () => {};
  expect(
    await tf
      .tensor(new Float32Array([1, 2, 3]))
      .cumsum()
      .array(),
  ).toEqual([1, 3, 6]);
  console.warn = warn;
  expect(require('tensorweft/core').Tensor).toBe(tf.Tensor);
});

test.each(Object.keys(files))('it reads %s', async (name) => {
  const [reader, base64, rows] = files[name];
  expect((await io[reader](Buffer.from(base64, 'base64'))).rowCount).toBe(rows);
});

test('it writes and reads an archive', async () => {
  const { x } = await io.readNpz(await io.writeNpz({ x: tf.tensor([1, 2]) }));
  expect(await x.array()).toEqual([1, 2]);
});
