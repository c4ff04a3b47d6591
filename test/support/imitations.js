/**
 * Ways to make the real device behave as others are specified or reported to. A project names them in `imitate`, and
 * so can any run: `IMITATE=garbage,strictCompiler npm test`.
 */
import * as tf from 'tensorweft';
import { requestPlainDevice } from './device.js';
import { randomInts } from './random.js';

/** Passes every shader through `rewrite`, until the function that this returns is called. */
export function rewriteShaders(rewrite) {
  const device = tf.getDevice();
  const create = device.createShaderModule;
  device.createShaderModule = (descriptor) =>
    create.call(device, { ...descriptor, code: rewrite(descriptor.code) });
  return () => {
    device.createShaderModule = create;
  };
}

/** Has the device's own compiler refuse the shaders that `isRefused` picks. */
export const refuseShaders = (isRefused) =>
  rewriteShaders((code) => (isRefused(code) ? `${code}\nconst_assert false;` : code));

export const swapsAtomically = (code) => code.includes('atomicCompareExchangeWeak');

/** Moves to a device with the limits of the compatibility mode. Only Dawn has one. */
async function compatibility() {
  const device = await requestPlainDevice({ featureLevel: 'compatibility' });
  const { maxComputeInvocationsPerWorkgroup: threads, maxComputeWorkgroupStorageSize: bytes } = device.limits;
  if (threads !== 128 || bytes !== 16384)
    throw new Error(`The device allows ${threads} threads and ${bytes} bytes.`);
  await tf.ready({ device });
}

/** Fills new buffers as a pool would leave them: with any bits, NaN among them. */
function garbage() {
  const COPY_DST = 8;
  // Tests of the limits ask for larger buffers only to see them fail.
  const LARGEST_FILLED = 2 ** 28;
  const words = randomInts(2 ** 18, 1, -(2 ** 31), 2 ** 31).map((word, i) => (i % 3 ? word : -1));
  const device = tf.getDevice();
  const create = device.createBuffer.bind(device);
  device.createBuffer = (descriptor) => {
    const buffer = create(descriptor);
    const { size, usage, mappedAtCreation } = descriptor;
    if (mappedAtCreation || !(usage & COPY_DST) || size > LARGEST_FILLED) return buffer;
    for (let at = 0; at < size; at += words.byteLength)
      device.queue.writeBuffer(buffer, at, words, 0, Math.min(words.length, (size - at) >> 2));
    return buffer;
  };
}

/** Refuses what Safari is reported not to compile, and what Adreno is reported to miscompile. */
async function strictCompiler() {
  const { indexesVectorByVariable } = await import('./vector-indices.js');
  refuseShaders((code) => swapsAtomically(code) || indexesVectorByVariable(code));
}

async function inexactDivision(ulps) {
  const { nudgeQuotients } = await import('./inexact-division.js');
  rewriteShaders((code) => nudgeQuotients(code, ulps));
}

export const imitations = {
  compatibility,
  garbage,
  strictCompiler,
  highDivision: () => inexactDivision(1),
  lowDivision: () => inexactDivision(-1),
};
