/** The clock. A contender is a function that resolves to a typed array, with the answer that it must give. */
import * as tf from 'tensorweft';
import { check } from './check.js';
import { libraries } from './libraries.js';

const REST_MS = 40;
/** A slow contender stops after this long, once it has three runs. */
const BUDGET_MS = 3000;

async function timeOnce(contender) {
  // A library's clean-up goes on after its read, and must not be billed to the next.
  await new Promise((resolve) => setTimeout(resolve, REST_MS));
  try {
    const start = performance.now();
    const values = await contender.run();
    contender.times.push(performance.now() - start);
    if (contender.expected) check(values, contender.expected);
  } catch (error) {
    contender.error = error.message.split('\n')[0];
  }
}

const wantsMore = ({ error, times }) =>
  !error && (times.length < 4 || times.slice(1).reduce((a, b) => a + b) < BUDGET_MS);

/** Runs the contenders in turn, so that a slow spell falls on all alike. Gives each its `first` and `median` time, or an `error`. */
export async function timeInTurn(contenders, rounds = 15) {
  const all = contenders.map((contender) => ({ ...contender, times: [] }));
  for (let round = 0; round <= rounds; round++)
    for (const contender of all.filter(wantsMore)) await timeOnce(contender);
  return all.map(({ times: [first, ...rest], error, ...contender }) =>
    error
      ? { ...contender, error }
      : { ...contender, first, median: rest.sort((a, b) => a - b)[rest.length >> 1] },
  );
}

/** Puts a workload's inputs on each library's device, and calls `use` with a contender for each way to run it. */
export async function withContenders(workload, names, use, times = 1) {
  const inputs = workload.inputs(times);
  const expected = workload.expected(...inputs.map(({ values }) => values));
  const [contenders, made] = [[], []];
  for (const library of names.filter((name) => workload[name])) {
    const uploaded = await Promise.all(inputs.map(libraries[library].upload));
    const tensors =
      library === 'tensorweft' && workload.setUp ? tf.tidy(() => workload.setUp(tf, ...uploaded)) : uploaded;
    if (library === 'tensorweft') await tf.evaluate(tensors);
    made.push(...uploaded, ...tensors);
    const runs = [workload[library]].flat().flatMap((job) => libraries[library].prepare(job, tensors));
    contenders.push(...runs.map((run) => ({ library, run, expected })));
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
