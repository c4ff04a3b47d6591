/**
 * The contenders, behind one interface. Each is named as its way of doing a workload is.
 *
 * - `start(backend)` starts it on `'webgpu'`, or on its fastest backend for the `'cpu'`.
 * - `upload(input)` resolves once an input is on the device.
 * - `prepare(job, tensors)` gives a function (or several) that runs a job and resolves to its whole result in a typed array.
 * - `prepareWhole(job, inputs)` does the same from typed arrays, so that each run uploads and frees its inputs.
 */
import * as tf from 'tensorweft';
import { readTidily, runWhole } from '../run-tidily.js';
import { jax } from './jax.js';
import { numpy } from './numpy.js';
import { tfjs } from './tfjs.js';

const tensorweft = {
  title: 'tensorweft',
  start: (backend) => tf.setBackend(backend),
  async upload({ values, shape }) {
    const tensor = tf.tensor(values, shape);
    await tf.evaluate(tensor);
    return tensor;
  },
  prepare: (job, tensors) => () => readTidily(tf, job, tensors),
  prepareWhole: (job, inputs) => () => runWhole(tf, job, inputs),
};

const prepareLoop = (job, inputs) => {
  const arrays = inputs.map(({ values }) => values);
  return () => job(...arrays);
};

const loop = {
  title: 'plain loop',
  start() {},
  upload: ({ values }) => ({ values, dispose() {} }),
  prepare: prepareLoop,
  prepareWhole: prepareLoop,
};

/** Every contender, by name. */
export const libraries = { tensorweft, tfjs, jax, numpy, loop };

/** The peers that have each backend. */
export const PEERS = { webgpu: ['tfjs', 'jax'], cpu: ['tfjs', 'jax', 'numpy'] };

/** Each way that `library` has to run `workload`, as its method `prepare` or `prepareWhole` makes it. */
export const waysToRun = (workload, library, method, inputs) =>
  [workload[library] ?? []].flat().flatMap((job) => libraries[library][method](job, inputs));
