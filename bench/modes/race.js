/** Each workload in each library on WebGPU, with its inputs on the device. */
import * as tf from 'tensorweft';
import { libraries } from '../libraries/index.js';
import { failuresIn, fixed, markdown, requireRight, speedOver, summary, timeCell } from '../table.js';
import { fastestWays, plainCopy, timeInTurn, withContenders } from '../timing.js';

async function raceOne(workload, names, rounds) {
  return withContenders(workload, names, async (contenders, inputs) => {
    const read = contenders[0].expected.length;
    const copy = await plainCopy(
      Math.max(
        read,
        inputs.reduce((sum, { values }) => sum + values.length, 0),
      ),
      read,
    );
    const best = fastestWays(await timeInTurn([...contenders, copy], rounds));
    copy.dispose();
    requireRight(workload.name, best.tensorweft);
    const { dispatches } = await tf.profile(contenders[0].run);
    return { ...workload, best, dispatches, ratio: speedOver(names.slice(1), best) };
  });
}

function report(rows, names) {
  const ratios = rows.filter(({ isExtra }) => !isExtra).map(({ ratio }) => ratio);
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
    ...names.map((library) => timeCell(best[library], fixed)),
    fixed(ratio),
    fixed(best.tensorweft.median / best.copy.median),
    dispatches,
    fixed(best.tensorweft.first, 0),
  ]);
  return [
    markdown(header, cells),
    `\nTimes are in ms.${summary('the faster peer', ratios)}`,
    ...failuresIn(rows),
  ].join('\n');
}

/** The race of single kernels. */
export async function* race({ workloads, peers, rounds }) {
  for (const name of peers) await libraries[name].start('webgpu');
  const names = ['tensorweft', ...peers];
  const rows = [];
  for (const workload of workloads) {
    rows.push(await raceOne(workload, names, rounds));
    yield report(rows, names);
  }
}
