/** Runs one expression with tensorweft and with TensorFlow.js's CPU backend. */
import '@tensorflow/tfjs-backend-cpu';
import * as tfjs from '@tensorflow/tfjs-core';
import '@tensorflow/tfjs-core/dist/public/chained_ops/register_all_chained_ops.js';
import * as tensorweft from 'tensorweft';
import { expect, test } from 'vitest';
import { expectTensor } from './compare.js';

// Production mode silences a banner, but would also skip a check.
tfjs.enableProdMode();
tfjs.env().set('TENSORLIKE_CHECK_SHAPE_CONSISTENCY', true);
await tfjs.setBackend('cpu');

export { tfjs };

const AsyncFunction = (async () => {}).constructor;

/** The results of `code`, as a list. `inputs` makes its variables with the library in use. */
export async function resultsOf(tf, code, inputs) {
  const scope = inputs(tf);
  const result = await new AsyncFunction('tf', ...Object.keys(scope), `return ${code}`)(
    tf,
    ...Object.values(scope),
  );
  return result?.constructor === Object || Array.isArray(result) ? Object.values(result) : [result];
}

/** Tests that each expression gives the same shapes, dtypes and values in both libraries. */
export function testSame(codes, inputs, tolerance = { rtol: 2e-6, atol: 1e-6 }) {
  test.each(codes)('%s', async (code) => {
    const [ours, theirs] = [await resultsOf(tensorweft, code, inputs), await resultsOf(tfjs, code, inputs)];
    expect(ours).toHaveLength(theirs.length);
    for (const [i, wanted] of theirs.entries()) {
      if (wanted instanceof tfjs.Tensor)
        await expectTensor(ours[i], { ...wanted, values: wanted.dataSync() }, tolerance);
      else expect(ours[i]).toEqual(wanted);
    }
  });
}

/** Tests that both libraries refuse each expression at the call, and that our error starts with an op that it names. */
export function testRefused(codes, inputs) {
  test.each(codes)('refuses %s', async (code) => {
    await expect(resultsOf(tfjs, code, inputs)).rejects.toThrow();
    const names = [...code.matchAll(/\.(\w+)\(/g)].map(([, name]) => name).join('|');
    await expect(resultsOf(tensorweft, code, inputs)).rejects.toThrow(new RegExp(`^(\\w+\\.)?(${names}): `));
  });
}
