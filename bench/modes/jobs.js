/** Races beside the peers and a plain loop: whole jobs on WebGPU, and both jobs and kernels on the CPU. */
import { libraries } from '../libraries/index.js';
import { convolution } from '../routines/convolution.js';
import { decompositions } from '../routines/decompositions.js';
import { series } from '../routines/series.js';
import { solvers } from '../routines/solvers.js';
import { spectral } from '../routines/spectral.js';
import { failuresIn, markdown, requireRight, rounded, speedOver, summary, timeCell } from '../table.js';
import { fastestWays, timeInTurn, withContenders, withWholeContenders } from '../timing.js';

/** An ordinary page's clock ticks every 0.1 ms, so a short job repeats for this long. */
const SHORTEST_TURN_MS = 5;

function report(title, rows, names, peers) {
  const rivals = [...(peers.length ? [['fastest peer', peers]] : []), ['plain loop', ['loop']]];
  const header = [
    title,
    ...names.map((name) => libraries[name].title),
    ...rivals.map(([label]) => `${label} ÷ ours`),
  ];
  const cells = rows.map(({ name, best }) => [
    name,
    ...names.map((library) => timeCell(best[library])),
    ...rivals.map(([, group]) => rounded(speedOver(group, best))),
  ]);
  const counted = rows.filter(({ isExtra }) => !isExtra);
  const means = rivals.map(([label, group]) =>
    summary(
      `the ${label}`,
      counted.map(({ best }) => speedOver(group, best)),
    ),
  );
  return [markdown(header, cells), `\nTimes are in ms.${means.join('')}`, ...failuresIn(rows)].join('\n');
}

async function* raceEach(title, workloads, withEach, { peers, rounds }) {
  const names = ['tensorweft', ...peers, 'loop'];
  const rows = [];
  for (const workload of workloads) {
    const results = await withEach(workload, names, (contenders) =>
      timeInTurn(contenders, rounds, SHORTEST_TURN_MS),
    );
    const best = fastestWays(results);
    requireRight(workload.name, best.tensorweft);
    rows.push({ ...workload, best });
    yield report(title, rows, names, peers);
  }
}

/** The whole jobs, from typed arrays to a typed array. */
export async function* jobs(settings) {
  for (const name of settings.peers) await libraries[name].start(settings.backend);
  yield* raceEach('whole job', settings.jobs, withWholeContenders, settings);
}

/** The whole jobs, and then the kernels of the race, whose inputs are in each library's memory before the clock starts. */
export async function* cpu(settings) {
  if (crossOriginIsolated)
    throw new Error('The page is cross-origin isolated, so the peers would use threads.');
  let above = '';
  for await (const table of jobs(settings)) {
    above = `${table}\n\n`;
    yield table;
  }
  for await (const table of raceEach('kernel', settings.workloads, withContenders, settings))
    yield above + table;
}

const racing = (rows) =>
  async function* (settings) {
    for (const name of settings.peers) await libraries[name].start(settings.backend);
    const chosen = rows.filter(({ name }) => settings.only.test(name));
    yield* raceEach('routine', chosen, withContenders, settings);
  };

/** Spectra, filters, convolutions and boxes, on either backend. */
export const signals = racing([...spectral, ...series, ...convolution]);

/** Solvers and decompositions, on either backend. */
export const linalg = racing([...solvers, ...decompositions]);
