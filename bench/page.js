import * as tf from 'tensorweft';
import { isSoftware } from '../src/engine/backends/webgpu/device.ts';
import { firstCall } from './first-call.js';
import { jobs as wholeJobs } from './jobs/index.js';
import { PEERS } from './libraries/index.js';
import { counts } from './modes/counts.js';
import { dtypes } from './modes/dtypes.js';
import { first } from './modes/first.js';
import { cpu, jobs, linalg, signals } from './modes/jobs.js';
import { pipeline } from './modes/pipeline.js';
import { race } from './modes/race.js';
import { hardware, scale } from './modes/scaling.js';
import { sweep } from './modes/sweep.js';
import { workloads } from './workloads.js';

const modes = new Map(
  Object.entries({
    race,
    jobs,
    first,
    cpu,
    signals,
    linalg,
    counts,
    scale,
    hardware,
    sweep,
    dtypes,
    pipeline,
  }),
);
const query = new URLSearchParams(location.search);
const results = document.getElementById('results');

/** Starts our backend, and says what it runs on. */
async function start(backend, tuning) {
  await tf.setBackend(backend);
  if (backend === 'cpu') return 'Adapter: none. Every library is on one thread of the CPU.';
  await tf.ready({ tuning });
  const device = tf.getDevice();
  const { description, vendor, architecture, isFallbackAdapter } = device.adapterInfo;
  const adapter = `${description || `${vendor} ${architecture}`}${isFallbackAdapter ? ', a software adapter' : ''}`;
  return `Adapter: ${adapter}. Profile: ${tuning ?? (isSoftware(device) ? 'software' : 'hardware')}.`;
}

async function run(name) {
  if (!modes.has(name))
    throw new Error(`There is no mode '${name}'. The modes are ${[...modes.keys()].join(', ')}.`);
  results.textContent = 'Running. This takes a few minutes.';
  const backend = name === 'cpu' ? 'cpu' : (query.get('backend') ?? 'webgpu');
  const tuning = ['hardware', 'counts'].includes(name) ? 'hardware' : query.get('tuning');
  const heading = await start(backend, tuning ?? undefined);
  const only = new RegExp(query.get('only') ?? '');
  const quick = query.has('quick');
  const settings = {
    backend,
    only,
    quick,
    rounds: quick ? 3 : 15,
    peers: query.has('ours') ? [] : PEERS[backend],
    workloads: workloads.filter((workload) => only.test(workload.name)),
    jobs: wholeJobs.filter((job) => only.test(job.name)),
  };
  let table;
  for await (table of modes.get(name)(settings)) {
    results.textContent = `${heading}\n\n${table}`;
    await window.noteProgress?.(results.textContent);
  }
  if (!table) throw new Error(`No row of the mode '${name}' matches ${only}.`);
}

// The runner calls this in a new browser, for the mode `first`.
window.firstCall = async (call, tuning) => {
  if (call.library === 'tensorweft') await start('webgpu', tuning);
  return firstCall(call);
};

if (query.has('mode')) {
  // The runner awaits this.
  window.finished = run(query.get('mode'));
  window.finished.catch((error) => {
    results.textContent = error.message;
  });
}
