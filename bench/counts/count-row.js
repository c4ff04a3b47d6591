/** Counts a row of `rows.js`, in a browser or in Node. */
import { requestPlainDevice } from '../../test/support/device.js';
import { check } from '../check.js';
import { readTidily } from '../run-tidily.js';
import { count, install } from './count-accesses.js';

/**
 * Hooks WebGPU, and moves `tf` to a logging device and the hardware profile. Call it once. From then on only the newest
 * device can run shaders.
 */
export async function startCounting(tf) {
  if (!globalThis.GPUAdapter) {
    // The name is in a variable so that bundlers leave Node's native package out.
    const name = 'webgpu';
    Object.assign(globalThis, (await import(/* @vite-ignore */ name)).globals);
  }
  install();
  await tf.ready({ device: await requestPlainDevice(), tuning: 'hardware' });
}

/** Counts `run`, which resolves to a typed array, and checks that against the row's `expected`, if it has one. */
export async function countRun(row, run) {
  const inputs = row.inputs().map(({ values }) => values);
  let result;
  const { lineBytes, ...counts } = await count(async () => {
    result = await run();
  });
  if (row.expected) check(result, row.expected(...inputs), row.tolerance);
  const bytes = [...inputs, result].reduce((sum, { byteLength }) => sum + byteLength, 0);
  return { lines: lineBytes / bytes, ...counts };
}

/**
 * Our `lines`, `depth`, `races` and `dispatches` for `row`, and in `passes` each dispatch's own counts. `lines` is the
 * bytes of the lines touched over the bytes of the inputs and the result. `startCounting` comes first.
 */
export async function countOurs(tf, row) {
  const uploaded = row.inputs().map(({ values, shape }) => tf.tensor(values, shape));
  const operands = row.setUp ? tf.tidy(() => row.setUp(tf, ...uploaded)) : uploaded;
  const run = () => readTidily(tf, row.tensorweft, operands);
  try {
    await tf.evaluate(operands);
    // An operand that was set up may work out more at its first use, as a sparse matrix does its row splits.
    if (row.setUp) await run();
    return await countRun(row, run);
  } finally {
    tf.dispose([uploaded, operands]);
  }
}
