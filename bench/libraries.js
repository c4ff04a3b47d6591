/**
 * The libraries in the race, behind one interface. `upload` resolves once an input is on the device. `prepare`
 * gives a function (or several) that runs a job and resolves to its whole result in a typed array.
 */
import * as jax from '@jax-js/jax';
import '@tensorflow/tfjs-backend-cpu';
import '@tensorflow/tfjs-backend-webgpu';
import * as tfjs from '@tensorflow/tfjs-core';
import * as tf from 'tensorweft';
import { readTidily } from './read-tidily.js';

export const libraries = {
  tensorweft: {
    title: 'tensorweft',
    start: (backend) => tf.setBackend(backend),
    async upload({ values, shape }) {
      const tensor = tf.tensor(values, shape);
      await tf.evaluate(tensor);
      return tensor;
    },
    prepare: (job, inputs) => () => readTidily(tf, job, inputs),
  },
  tfjs: {
    title: 'TensorFlow.js',
    async start(backend) {
      if (!(await tfjs.setBackend(backend))) throw new Error(`TensorFlow.js could not start ${backend}`);
    },
    async upload({ values, shape }) {
      const tensor = tfjs.tensor(values, shape);
      tfjs.backend().uploadToGPU?.(tensor.dataId);
      await tfjs.backend().queue?.onSubmittedWorkDone();
      return tensor;
    },
    prepare: (job, inputs) => () => readTidily(tfjs, job, inputs),
  },
  jax: {
    title: 'jax-js',
    async start() {
      if (!(await jax.init('webgpu')).includes('webgpu')) throw new Error('jax-js could not start WebGPU');
      jax.defaultDevice('webgpu');
    },
    upload: ({ values, shape }) => jax.numpy.array(values, { shape }).blockUntilReady(),
    prepare(job, inputs) {
      const compiled = jax.jit((...args) => job(jax, ...args));
      // Some jobs do not compile under jit, so the plain form runs too.
      const forms = [compiled, (...args) => job(jax, ...args)];
      return forms.map((form) => () => form(...inputs.map((input) => input.ref)).data());
    },
  },
};
