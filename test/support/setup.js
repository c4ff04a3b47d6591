import * as tf from 'tensorweft';
import { inject } from 'vitest';
import { skipClearingWorkgroups } from './dawn.js';
import { imitations } from './imitations.js';
import { forbidWebAssembly } from './policy.js';

const { backend, tuning, runtime, imitate, interprets } = inject('target');
if (runtime && !(runtime in globalThis)) throw new Error(`The tests are not running in ${runtime}.`);

if (tuning === 'hardware') await skipClearingWorkgroups();
if (interprets) forbidWebAssembly();

// setBackend rejects if there is no adapter, so a WebGPU run can never pass on the CPU.
await tf.setBackend(backend);
await tf.ready({ tuning });
if (imitate && backend === 'webgpu') for (const name of imitate.split(',')) await imitations[name]();
