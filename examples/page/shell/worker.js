/** The other side of runner.js. Every tensor of the page lives in a worker like this one. */
import * as tf from 'tensorweft';
import { runCell } from '../notebook/jobs.js';
import { preparePicture, savePicture } from '../picture/jobs.js';
import { prepareSound, saveSound } from '../sound/jobs.js';
import { prepareTable, saveTable } from '../table/jobs.js';

async function findAdapter() {
  try {
    await tf.setBackend('webgpu');
  } catch (error) {
    return { problem: error.message.replace('setBackend: ', '') };
  }
  const { description, vendor, architecture, isFallbackAdapter } = tf.getDevice().adapterInfo;
  const name = description || `${vendor} ${architecture}`.trim() || 'an unnamed adapter';
  return { adapter: isFallbackAdapter ? `${name} (software)` : name };
}

/** Adds how many shaders a job compiled, which is most of the time of a first run. */
const counted = (job) => async (input, report) => {
  let result;
  const { pipelinesCompiled } = await tf.profile(async () => {
    result = await job(input, report);
  });
  return { ...result, pipelinesCompiled };
};

const jobs = {
  findAdapter,
  prepareTable: counted(prepareTable),
  saveTable,
  preparePicture: counted(preparePicture),
  savePicture,
  prepareSound: counted(prepareSound),
  saveSound,
  runCell,
};

let chosenBackend;

async function run({ name, input, backend }) {
  try {
    // Only on a change, so that a cell's own setBackend lasts.
    if (backend && backend !== chosenBackend) await tf.setBackend(backend);
    chosenBackend = backend;
    const result = await jobs[name](input, (report) => postMessage({ report }));
    postMessage({ result: { ...result, backend: tf.getBackend() } });
  } catch (error) {
    postMessage({ error: error.message });
  }
}

let latest = Promise.resolve();
addEventListener('message', ({ data }) => {
  latest = latest.then(() => run(data));
});
