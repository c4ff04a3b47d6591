/** Each workload in each library, on WebGPU or on the CPU backends. */
import * as tf from 'tensorweft';
import { libraries } from '../libraries.js';
import { fixed, markdown, requireRight } from '../table.js';
import { plainCopy, timeInTurn, withContenders } from '../timing.js';

async function raceOne(workload, names) {
  return withContenders(workload, names, async (contenders, inputs) => {
    const read = contenders[0].expected.length;
    const copy = await plainCopy(
      Math.max(
        read,
        inputs.reduce((sum, { values }) => sum + values.length, 0),
      ),
      read,
    );
    const best = {};
    for (const result of await timeInTurn([...contenders, copy])) {
      if (!(best[result.library]?.median < (result.median ?? Infinity))) best[result.library] = result;
    }
    copy.dispose();
    requireRight(workload.name, best.tensorweft);
    const fastestPeer = Math.min(...names.slice(1).map((name) => best[name]?.median ?? Infinity));
    const { dispatches } = await tf.profile(contenders[0].run);
    return { ...workload, best, dispatches, ratio: fastestPeer / best.tensorweft.median };
  });
}

function report(rows, names) {
  const ratios = rows
    .filter(({ ratio, isExtra }) => Number.isFinite(ratio) && !isExtra)
    .map(({ ratio }) => ratio);
  const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
  const header = [
    'workload',
    ...names.map((name) => libraries[name].title),
    'faster peer ÷ ours',
    'ours ÷ copy',
    'dispatches',
    'first call',
  ];
  const cells = rows.map(({ name, best, ratio, dispatches }) => [
    name,
    ...names.map((library) => (best[library]?.error ? 'fails' : fixed(best[library]?.median))),
    fixed(ratio),
    fixed(best.tensorweft.median / best.copy.median),
    dispatches,
    fixed(best.tensorweft.first, 0),
  ]);
  const failures = rows.flatMap(({ name, best }) =>
    Object.values(best).flatMap(({ library, error }) => (error ? [`- ${library}, ${name}: ${error}`] : [])),
  );
  return [
    markdown(header, cells),
    `\nTimes are in ms. Geometric mean of the ratios to the faster peer: ${fixed(mean)}.`,
    ...failures,
  ].join('\n');
}

async function* raceOn(backend, peers, { workloads, alone }) {
  const names = ['tensorweft', ...(alone ? [] : peers)];
  for (const name of names) await libraries[name].start(backend);
  const rows = [];
  for (const workload of workloads) {
    rows.push(await raceOne(workload, names));
    yield report(rows, names);
  }
}

export const race = (settings) => raceOn('webgpu', ['tfjs', 'jax'], settings);
export const cpu = (settings) => raceOn('cpu', ['tfjs'], settings);
