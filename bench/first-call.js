/** One job's first call, in a page that has run nothing else. */
import { check } from './check.js';
import { jobs } from './jobs/index.js';
import { libraries, waysToRun } from './libraries/index.js';
import { answerTo, rest } from './timing.js';

/** Starts a timer. The function returned stops it, and gives the longest that it waited for the thread. */
function watchThread() {
  let [last, longest] = [performance.now(), 0];
  const tick = () => {
    const now = performance.now();
    [last, longest] = [now, Math.max(longest, now - last)];
  };
  // A busier watcher would take a core from the shader compiler.
  const timer = setInterval(tick, 4);
  return () => {
    clearInterval(timer);
    tick();
    return longest;
  };
}

/** Starts the device, and runs one `way` of `library` for the `job` so named. Gives `elapsed` and `blocked` ms, or an `error`. */
export async function firstCall({ job: name, library, way }) {
  const job = jobs.find((each) => each.name === name);
  const inputs = job.inputs();
  await libraries[library].start('webgpu');
  const run = waysToRun(job, library, 'prepareWhole', inputs)[way];
  await rest();
  try {
    const stopWatching = watchThread();
    const start = performance.now();
    const values = await run();
    const [elapsed, blocked] = [performance.now() - start, stopWatching()];
    const { expected, tolerance } = answerTo(job, inputs);
    check(values, expected, tolerance);
    return { elapsed, blocked };
  } catch (error) {
    return { error: error.message.split('\n')[0] };
  }
}
