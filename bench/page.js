import * as tf from 'tensorweft';
import { pipeline } from './modes/pipeline.js';
import { cpu, race } from './modes/race.js';
import { hardware, scale } from './modes/scaling.js';
import { sweep } from './modes/sweep.js';
import { workloads } from './workloads.js';

const modes = new Map(Object.entries({ race, cpu, scale, hardware, sweep, pipeline }));
const query = new URLSearchParams(location.search);
const results = document.getElementById('results');

async function run(name) {
  if (!modes.has(name))
    throw new Error(`There is no mode '${name}'. The modes are ${[...modes.keys()].join(', ')}.`);
  results.textContent = 'Running. This takes a few minutes.';
  await tf.setBackend('webgpu');
  const { description, vendor, architecture, isFallbackAdapter } = tf.getDevice().adapterInfo;
  const adapter = `${description || `${vendor} ${architecture}`}${isFallbackAdapter ? ', a software adapter' : ''}`;
  const only = new RegExp(query.get('only') ?? '');
  const settings = {
    only,
    alone: query.has('alone'),
    workloads: workloads.filter((workload) => only.test(workload.name)),
  };
  for await (const table of modes.get(name)(settings))
    results.textContent = `Adapter: ${adapter}.\n\n${table}`;
  return results.textContent;
}

if (query.has('mode')) {
  // The runner awaits this.
  window.finished = run(query.get('mode'));
  window.finished.catch((error) => {
    results.textContent = error.message;
  });
}
