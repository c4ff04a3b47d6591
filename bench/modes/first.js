/** The first call of each whole job. A browser keeps compiled shaders across pages, so each call gets a new browser. */
import { libraries, waysToRun } from '../libraries/index.js';
import {
  failuresIn,
  fixed,
  markdown,
  requireRight,
  rounded,
  speedOver,
  summary,
  timeCell,
} from '../table.js';
import { fastestWays, medianOf } from '../timing.js';

async function timeColdly(job, names, samples) {
  const contenders = names.flatMap((library) =>
    waysToRun(job, library, 'prepareWhole', []).map((_, way) => ({ library, way, calls: [] })),
  );
  for (let sample = 0; sample < samples; sample++) {
    for (const { library, way, calls } of contenders)
      calls.push(await window.inNewBrowser({ job: job.name, library, way }));
  }
  return contenders.map(({ library, calls }) => {
    const failed = calls.find(({ error }) => error);
    if (failed) return { library, error: failed.error };
    const [median, blocked] = ['elapsed', 'blocked'].map((key) => medianOf(calls.map((call) => call[key])));
    return { library, median, blocked };
  });
}

function report(rows, names, samples) {
  const titles = names.map((name) => libraries[name].title);
  const ratios = rows.map(({ best }) => speedOver(names.slice(1), best));
  const cells = rows.map(({ name, best }, row) => [
    name,
    ...names.map((library) => timeCell(best[library])),
    rounded(ratios[row]),
    ...names.map((library) => fixed(best[library].blocked, 0)),
  ]);
  return [
    markdown(
      ['first call', ...titles, 'faster peer ÷ ours', ...titles.map((title) => `blocked: ${title}`)],
      cells,
    ),
    `\nTimes are in ms, the median of ${samples}.${summary('the faster peer', ratios)}`,
    '"Blocked" is the longest that a timer on the thread had to wait. An idle thread gives about 4.',
    ...failuresIn(rows),
  ].join('\n');
}

/** The table of first calls. */
export async function* first({ jobs, peers, quick }) {
  if (!window.inNewBrowser)
    throw new Error('A page cannot empty the shader caches. Run `npm run bench -- --mode first`.');
  const names = ['tensorweft', ...peers];
  const samples = quick ? 1 : 3;
  const rows = [];
  for (const job of jobs) {
    const best = fastestWays(await timeColdly(job, names, samples));
    requireRight(job.name, best.tensorweft);
    rows.push({ name: job.name, best });
    yield report(rows, names, samples);
  }
}
