/** The other side of runner.js. Every tensor of the page lives in a worker like this one. */
import * as tf from 'tensorweft';
import { runCell } from '../notebook/jobs.js';
import { preparePicture, savePicture } from '../picture/jobs.js';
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

const jobs = { findAdapter, prepareTable, saveTable, preparePicture, savePicture, runCell };

async function run({ name, input, backend }) {
  try {
    if (backend && backend !== tf.getBackend()) await tf.setBackend(backend);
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
