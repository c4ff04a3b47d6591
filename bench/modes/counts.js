/** The memory lines and the depth of our hardware kernels and the peers', against our bounds. */
import * as tf from 'tensorweft';
import { countOurs, countRun, startCounting } from '../counts/count-row.js';
import { rows } from '../counts/rows.js';
import { libraries, waysToRun } from '../libraries/index.js';
import { failuresIn, fixed, markdown, summary } from '../table.js';

/** The peer's way with the fewest lines, or the `error` of one that could not be counted. */
async function countPeer(library, row) {
  const tensors = await Promise.all((row.peerInputs ?? row.inputs)().map(libraries[library].upload));
  const results = [];
  for (const run of waysToRun(row, library, 'prepare', tensors))
    results.push(await countRun(row, run).catch((error) => ({ error: error.message.split('\n')[0] })));
  for (const tensor of tensors) tensor.dispose();
  const [fewest] = results.filter(({ dispatches }) => dispatches).sort((a, b) => a.lines - b.lines);
  return { library, ...(fewest ?? { error: results[0].error ?? 'it runs on the host' }) };
}

const meets = ({ lines, depth, races }, bounds) =>
  lines <= bounds.lines && depth <= bounds.depth && races === 0;

function report(counted, peers) {
  const names = ['tensorweft', ...peers];
  const header = [
    'kernel',
    ...['lines', 'depth'].flatMap((figure) => names.map((name) => `${figure}: ${libraries[name].title}`)),
    'races',
    'dispatches',
    'bound on lines, depth',
    'met',
  ];
  const cells = counted.map(({ name, bounds, best }) => [
    name,
    ...names.map((library) => (best[library]?.lines ? fixed(best[library].lines, 2) : '')),
    ...names.map((library) => best[library]?.depth ?? ''),
    best.tensorweft.races,
    best.tensorweft.dispatches,
    `${bounds.lines}, ${bounds.depth}`,
    meets(best.tensorweft, bounds) ? 'yes' : 'no',
  ]);
  const met = counted.filter(({ best, bounds }) => meets(best.tensorweft, bounds)).length;
  const ratios = counted.map(
    ({ best }) => Math.min(...peers.map((name) => best[name]?.lines ?? Infinity)) / best.tensorweft.lines,
  );
  return [
    markdown(header, cells),
    `\nThese are counts, not times. Within their bounds and free of races: ${met} of ${counted.length}.${summary("the better peer's lines (theirs ÷ ours)", ratios)}`,
    ...failuresIn(counted),
  ].join('\n');
}

/** The table of counts. Only the newest device is logged, so each library does all its rows before the next starts. */
export async function* counts({ only, peers }) {
  await startCounting(tf);
  const counted = [];
  for (const row of rows.filter(({ name }) => only.test(name))) {
    const ours = await countOurs(tf, row).catch((cause) => {
      throw new Error(`${row.name}: ${cause.message}`, { cause });
    });
    counted.push({ ...row, best: { tensorweft: ours } });
    yield report(counted, peers);
  }
  for (const library of peers) {
    await libraries[library].start('webgpu');
    for (const row of counted.filter((each) => each[library])) {
      row.best[library] = await countPeer(library, row);
      yield report(counted, peers);
    }
  }
}
