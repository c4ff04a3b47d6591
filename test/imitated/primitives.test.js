/** Every primitive against the CPU backend, on a device that the project has made awkward. */
import * as tf from 'tensorweft';
import { beforeAll, describe, test } from 'vitest';
import { expectTensor } from '../support/compare.js';
import { SIZES, workloads } from '../support/workloads.js';

describe.each(SIZES)('of %i elements', (size) => {
  const expected = {};
  beforeAll(async () => {
    const device = tf.getDevice();
    await tf.setBackend('cpu');
    for (const [name, work] of Object.entries(workloads)) expected[name] = await (await work(size)).data();
    await tf.ready({ device });
  });

  test.each(Object.keys(workloads))('%s', async (name) =>
    expectTensor(await workloads[name](size), { values: expected[name] }),
  );
});
