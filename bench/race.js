/** Times each workload in each library, and checks every answer. */
import * as tf from 'tensorweft';
import { libraries } from './libraries.js';
import { workloads } from './workloads.js';

/** Relative to the answer, or to 1 where that is smaller. Loose enough for a peer's long float32 sums. */
const TOLERANCE = 2e-3;
const ROUNDS = 15;
const REST_MS = 40;
/** A slow contender stops after this long, once it has three runs. */
const BUDGET_MS = 3000;

const median = (times) => [...times].sort((a, b) => a - b)[times.length >> 1];

function check(actual, expected) {
  if (actual.length !== expected.length)
    throw new Error(`wrong answer: ${actual.length} values, not ${expected.length}`);
  for (let i = 0; i < expected.length; i++) {
    if (!(Math.abs(actual[i] - expected[i]) <= TOLERANCE * Math.max(1, Math.abs(expected[i])))) {
      throw new Error(`wrong answer: ${actual[i]} at ${i}, not ${expected[i]}`);
    }
  }
}

async function timeOnce(contender, expected) {
  // A library's clean-up goes on after its read, and must not be billed to the next.
  await new Promise((resolve) => setTimeout(resolve, REST_MS));
  try {
    const start = performance.now();
    const values = await contender.run();
    const elapsed = performance.now() - start;
    check(values, expected);
    contender.times.push(elapsed);
  } catch (error) {
    contender.error = error.message.split('\n')[0];
  }
}

const wantsMore = ({ error, times }) =>
  !error && (times.length < 4 || times.slice(1).reduce((a, b) => a + b) < BUDGET_MS);

async function raceOne(workload, names) {
  const inputs = workload.inputs();
  const expected = workload.expected(...inputs.map(({ values }) => values));
  const contenders = [];
  const uploaded = [];
  for (const library of names.filter((name) => workload[name])) {
    const tensors = await Promise.all(inputs.map(libraries[library].upload));
    uploaded.push(...tensors);
    const runs = [workload[library]].flat().flatMap((job) => libraries[library].prepare(job, tensors));
    contenders.push(...runs.map((run) => ({ library, run, times: [] })));
  }
  // In turn, so that a slow spell of the machine falls on all alike. Round 0 compiles.
  for (let round = 0; round <= ROUNDS; round++) {
    for (const contender of contenders.filter(wantsMore)) await timeOnce(contender, expected);
  }
  const row = { name: workload.name, dispatches: (await tf.profile(contenders[0].run)).dispatches };
  for (const { library, times, error } of contenders) {
    const result = error ? { error } : { first: times[0], median: median(times.slice(1)) };
    if (!row[library] || row[library].error || result.median < row[library].median) row[library] = result;
  }
  for (const tensor of uploaded) tensor.dispose();
  return row;
}

/** Races the workloads whose names match `only`, and calls `report` with the adapter and the rows so far. */
export async function race({ only = '', peers = true }, report) {
  const names = peers ? Object.keys(libraries) : ['tensorweft'];
  for (const name of names) await libraries[name].start();
  const { description, vendor, architecture, isFallbackAdapter } = tf.getDevice().adapterInfo;
  const adapter = `${description || `${vendor} ${architecture}`}${isFallbackAdapter ? ', a software adapter' : ''}`;
  const rows = [];
  for (const workload of workloads.filter(({ name }) => new RegExp(only).test(name))) {
    rows.push(await raceOne(workload, names));
    report({ adapter, rows });
  }
  return { adapter, rows };
}
