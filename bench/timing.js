/** The clock. A contender is a function that resolves to a typed array, with the answer that it must give. */
import * as tf from 'tensorweft';
import { check } from './check.js';
import { libraries, waysToRun } from './libraries/index.js';

const REST_MS = 40;
/** A slow contender stops after this long, once it has three runs. */
const BUDGET_MS = 3000;
/** A way that is this many times slower than its library's best sits out, as only the best counts. */
const OUTCLASSED = 5;

/** A library's clean-up goes on after its read, and must not be billed to the next. */
export const rest = () => new Promise((resolve) => setTimeout(resolve, REST_MS));

/** The middle one of `times`. */
export const medianOf = (times) => [...times].sort((a, b) => a - b)[times.length >> 1];

async function timeOnce(contender, shortestMs) {
  await rest();
  try {
    const start = performance.now();
    let [values, elapsed, runs] = [undefined, 0, 0];
    do {
      values = await contender.run();
      elapsed = performance.now() - start;
      runs++;
    } while (elapsed < shortestMs);
    contender.times.push(elapsed / runs);
    if (contender.expected) check(values, contender.expected, contender.tolerance);
  } catch (error) {
    contender.error = error.message.split('\n')[0];
  }
}

/** Whether each of its runs after the first was far slower than all those of another way in the same library. */
function isOutclassed({ library, times }, all) {
  const others = all.filter(
    (other) => library && other.library === library && !other.error && other.times.length > 1,
  );
  const best = Math.min(...times.slice(1));
  return times.length > 1 && others.some((other) => best > OUTCLASSED * Math.max(...other.times.slice(1)));
}

const wantsMore = (contender, _, all) => {
  const { error, times } = contender;
  if (error || isOutclassed(contender, all)) return false;
  return times.length < 4 || times.slice(1).reduce((a, b) => a + b) < BUDGET_MS;
};

/**
 * Runs the contenders in turn, so that a slow spell falls on all alike. Gives each its `first` and `median` time, or an
 * `error`. After the first, a turn repeats its job until `shortestMs` have passed.
 */
export async function timeInTurn(contenders, rounds, shortestMs = 0) {
  const all = contenders.map((contender) => ({ ...contender, times: [] }));
  for (let round = 0; round <= rounds; round++)
    for (const contender of all.filter(wantsMore)) await timeOnce(contender, round ? shortestMs : 0);
  return all.map(({ times: [first, ...later], error, ...contender }) =>
    error ? { ...contender, error } : { ...contender, first, median: medianOf(later) },
  );
}

/** Each library's result with the lowest `median`, by its name. It has an `error` only if all its ways failed. */
export function fastestWays(results) {
  const best = {};
  for (const result of results) {
    if (!(best[result.library]?.median < (result.median ?? Infinity))) best[result.library] = result;
  }
  return best;
}

/** What a contender must answer for these `inputs`. */
export const answerTo = ({ loop, tolerance }, inputs) => ({
  expected: loop(...inputs.map(({ values }) => values)),
  tolerance,
});

/** Calls `use` with a contender for each way to run a whole job, from typed arrays. */
export function withWholeContenders(job, names, use) {
  const inputs = job.inputs();
  const answer = answerTo(job, inputs);
  return use(
    names.flatMap((library) =>
      waysToRun(job, library, 'prepareWhole', inputs).map((run) => ({ library, run, ...answer })),
    ),
  );
}

/** Puts a workload's inputs on each library's device, and calls `use` with a contender for each way to run it. */
export async function withContenders(workload, names, use, times = 1) {
  const inputs = workload.inputs(times);
  const answer = answerTo(workload, inputs);
  const [contenders, made] = [[], []];
  for (const library of names.filter((name) => workload[name])) {
    const uploaded = await Promise.all(inputs.map(libraries[library].upload));
    const tensors =
      library === 'tensorweft' && workload.setUp ? tf.tidy(() => workload.setUp(tf, ...uploaded)) : uploaded;
    if (library === 'tensorweft') await tf.evaluate(tensors);
    made.push(...uploaded, ...tensors);
    contenders.push(
      ...waysToRun(workload, library, 'prepare', tensors).map((run) => ({ library, run, ...answer })),
    );
  }
  try {
    return await use(contenders, inputs);
  } finally {
    for (const tensor of new Set(made)) tensor.dispose();
  }
}

/** A contender that copies `size` words on the device, with a buffer command, and reads `read` of them. */
export async function plainCopy(size, read = size) {
  const halves = [size >> 1, size - (size >> 1)].map((length) => tf.tensor(new Float32Array(length)));
  await tf.evaluate(halves);
  const run = libraries.tensorweft.prepare(() => tf.concat(halves).slice(0, read), []);
  return { library: 'copy', run, dispose: () => tf.dispose(halves) };
}
