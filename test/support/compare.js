/** Compares tensors with values from an independent source. */
import * as tf from 'tensorweft';
import { expect } from 'vitest';

/** GPUs may flush anything below the smallest normal float32 to zero. */
const SMALLEST_NORMAL = 2 ** -126;

/** Fails at the first value that is not within `atol + rtol * |expected|`. NaN and infinities must match exactly. */
export function expectValues(actual, expected, { rtol = 0, atol = 0 } = {}) {
  expect(actual.length).toBe(expected.length);
  for (let i = 0; i < expected.length; i++) {
    const [got, wanted] = [actual[i], Number(expected[i])];
    const allowed = rtol || atol ? Math.max(atol + rtol * Math.abs(wanted), SMALLEST_NORMAL) : 0;
    const close = Number.isFinite(wanted) ? Math.abs(got - wanted) <= allowed : Object.is(got, wanted);
    if (!close) expect.fail(`element ${i} of ${expected.length} is ${got}, expected ${wanted}`);
  }
}

/** Checks a tensor's values, and its shape and dtype where given. Only float32 gets the tolerance. */
export async function expectTensor(tensor, { shape, dtype, values }, tolerance) {
  if (shape) expect(tensor.shape).toEqual(shape);
  if (dtype) expect(tensor.dtype).toBe(dtype);
  expectValues(await tensor.data(), values, tensor.dtype === 'float32' ? tolerance : undefined);
}

/** A tensor that is computed already, so that a profile counts only what is done with it. */
export async function stored(tensor) {
  await tf.evaluate(tensor);
  return tensor;
}

/** Indices that only the device knows. */
export const deviceInts = (values) => tf.tensor(values, null, 'int32').add(0);
