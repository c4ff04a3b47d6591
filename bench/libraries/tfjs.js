// Its WebGPU backend hands small tensors to this one.
import '@tensorflow/tfjs-backend-cpu';
import { setWasmPaths } from '@tensorflow/tfjs-backend-wasm';
import plain from '@tensorflow/tfjs-backend-wasm/dist/tfjs-backend-wasm.wasm?url';
import simd from '@tensorflow/tfjs-backend-wasm/dist/tfjs-backend-wasm-simd.wasm?url';
import threaded from '@tensorflow/tfjs-backend-wasm/dist/tfjs-backend-wasm-threaded-simd.wasm?url';
import '@tensorflow/tfjs-backend-webgpu';
import * as tf from '@tensorflow/tfjs-core';
import { readTidily, runWhole } from '../run-tidily.js';

setWasmPaths({
  'tfjs-backend-wasm.wasm': plain,
  'tfjs-backend-wasm-simd.wasm': simd,
  'tfjs-backend-wasm-threaded-simd.wasm': threaded,
});

/** TensorFlow.js, on WebGPU or on Wasm with SIMD. */
export const tfjs = {
  title: 'TensorFlow.js',
  async start(backend) {
    const name = backend === 'cpu' ? 'wasm' : backend;
    if (!(await tf.setBackend(name))) throw new Error(`TensorFlow.js could not start ${name}`);
    if (name === 'wasm' && !(await tf.env().getAsync('WASM_HAS_SIMD_SUPPORT')))
      throw new Error('TensorFlow.js found no Wasm SIMD');
  },
  async upload({ values, shape }) {
    const tensor = tf.tensor(values, shape);
    tf.backend().uploadToGPU?.(tensor.dataId);
    await tf.backend().queue?.onSubmittedWorkDone();
    return tensor;
  },
  prepare: (job, tensors) => () => readTidily(tf, job, tensors),
  prepareWhole: (job, inputs) => () => runWhole(tf, job, inputs),
};
