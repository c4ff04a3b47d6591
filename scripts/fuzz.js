/**
 * Runs random programs on the CPU backend and on WebGPU under both profiles, against plain loops.
 * Every eighth seed draws tensors large enough for the unrolled kernels.
 *
 *   npm run fuzz [-- --minutes <n>] [--from <seed>] [--only cpu|software|hardware]
 */
import { parseArgs } from 'node:util';
import * as tf from 'tensorweft';
import { runRandomProgram } from '../test/support/fuzz.js';

const { values } = parseArgs({
  options: {
    minutes: { type: 'string', default: '10' },
    from: { type: 'string', default: '1000' },
    only: { type: 'string' },
  },
});
const end = Date.now() + 60000 * Number(values.minutes);
let [seed, failures] = [Number(values.from), 0];
for (; Date.now() < end && failures < 5; seed++) {
  for (const target of values.only ? [values.only] : ['cpu', 'software', 'hardware']) {
    await tf.setBackend(target === 'cpu' ? 'cpu' : 'webgpu');
    if (target !== 'cpu') await tf.ready({ tuning: target });
    await runRandomProgram(tf, seed, seed % 8 ? { steps: 40 } : { steps: 15, large: true }).catch((error) => {
      console.error(`${target}: ${error.message}\n`);
      failures++;
    });
  }
}
console.log(`${seed - values.from} programs from seed ${values.from}, ${failures} failures`);
process.exitCode = failures ? 1 : 0;
