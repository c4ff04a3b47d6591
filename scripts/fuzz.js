/**
 * Runs random programs on the CPU backend and on WebGPU under both profiles, against plain loops.
 * Every eighth seed draws tensors large enough for the unrolled kernels, and every third all the dtypes.
 * Each seed also runs a program of calls that overlap.
 *
 *   npm run fuzz [-- --minutes <n>] [--from <seed>] [--only cpu|interpreter|software|hardware|overlap]
 */
import { parseArgs } from 'node:util';
import * as tf from 'tensorweft';
import { runRandomProgram } from '../test/support/fuzz.js';

import { forbidWebAssembly } from '../test/support/policy.js';
import { runOverlappingCalls } from '../test/support/programs.js';

const { values } = parseArgs({
  options: {
    minutes: { type: 'string', default: '10' },
    from: { type: 'string', default: '1000' },
    only: { type: 'string' },
  },
});
if (values.only === 'interpreter') forbidWebAssembly();

async function runOn(target, seed) {
  const onCpu = target === 'cpu' || target === 'interpreter';
  await tf.setBackend(onCpu ? 'cpu' : 'webgpu');
  if (!onCpu) await tf.ready({ tuning: target });
  await runRandomProgram(tf, seed, {
    ...(seed % 8 ? { steps: 40 } : { steps: 15, large: true }),
    extended: seed % 3 === 0,
  });
}

const end = Date.now() + 60000 * Number(values.minutes);
let [seed, failures] = [Number(values.from), 0];
for (; Date.now() < end && failures < 5; seed++) {
  for (const target of values.only ? [values.only] : ['cpu', 'software', 'hardware', 'overlap']) {
    await (target === 'overlap' ? runOverlappingCalls(seed) : runOn(target, seed)).catch((error) => {
      console.error(`${target}: ${error.message}\n`);
      failures++;
    });
  }
}
console.log(`${seed - values.from} programs from seed ${values.from}, ${failures} failures`);
process.exitCode = failures ? 1 : 0;
