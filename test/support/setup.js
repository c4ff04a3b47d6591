import * as tf from 'tensorweft';
import { inject } from 'vitest';
import { imitations } from './imitations.js';

const { backend, tuning, runtime, imitate } = inject('target');
if (runtime && !(runtime in globalThis)) throw new Error(`The tests are not running in ${runtime}.`);

// SwiftShader takes seconds to compile the clearing of a tile, word by word. The hardware kernels do not count on it.
if (tuning === 'hardware' && !globalThis.navigator?.gpu) {
  const name = 'webgpu';
  const gpu = (await import(/* @vite-ignore */ name)).create(['enable-dawn-features=disable_workgroup_init']);
  Object.defineProperty(globalThis, 'navigator', { value: { gpu }, configurable: true });
}

// setBackend rejects if there is no adapter, so a WebGPU run can never pass on the CPU.
await tf.setBackend(backend);
await tf.ready({ tuning });
if (imitate && backend === 'webgpu') for (const name of imitate.split(',')) await imitations[name]();
