import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import fixture from '../../fixtures/spectral.json';
import { expectValues } from '../../support/compare.js';
import { runCode } from '../../support/fixtures.js';

const inputOf = ({ shape, dtype, values }) =>
  dtype === 'complex64'
    ? tf.fromBytes(new Uint8Array(Float32Array.from(values).buffer), shape, dtype)
    : tf.tensor(values, shape, dtype);

// Each transform here would compile a shader of its own. On a device, test/primitives/fft.test.js has their kernels.
const cases = fixture.cases.filter(
  ({ code }) => tf.getBackend() === 'cpu' || !/fft[2n]?\(|'fft'|melSpec/.test(code),
);

test.each(cases.map(({ code, expected }) => [code, expected]))('%s', async (code, expected) => {
  const { x, z, w, s, whole } = fixture.inputs;
  const scope = Object.entries({ x, z, w, s, whole }).map(([name, input]) => [name, inputOf(input)]);
  const result = await runCode(`return ${code}`, Object.fromEntries(scope));
  expect([result.shape, result.dtype]).toEqual([expected.shape, expected.dtype]);
  if (/int/.test(expected.dtype))
    expect(Array.from(await result.data(), String)).toEqual(expected.values.map(String));
  else expectValues(await result.data(), expected.values, { rtol: 2e-6, atol: 2e-6 });
});
