import * as tf from 'tensorweft';
import { inject } from 'vitest';

// setBackend rejects if there is no adapter, so a WebGPU run can never pass on the CPU.
const { backend, tuning, runtime } = inject('target');
if (runtime && !(runtime in globalThis)) throw new Error(`The tests are not running in ${runtime}.`);
await tf.setBackend(backend);
await tf.ready({ tuning });
