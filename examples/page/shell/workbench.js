/** What the table, picture and sound tabs share: prepare again on each change, show progress and errors, and download. */
import { button, element, message } from './dom.js';
import { Runner, Stopped } from './runner.js';
import { statusLine } from './status.js';

function download({ name, content }) {
  const href = URL.createObjectURL(new Blob([content]));
  element('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * Returns `update`, to call after each change, and `restart`, which also gives up the work on an earlier file. `jobs`
 * names the worker's `prepare` and `save`. `input()` gives what to prepare, if anything, or a promise of it, and `show`
 * draws the result. `explain` draws the message of an error, or of the result's `problem`.
 */
export function workbench(panel, backend, { jobs, input, show, explain = (text) => message('error', text) }) {
  const runner = new Runner();
  const status = statusLine(panel.querySelector('.status'), () => {
    isOutdated = false;
    runner.stop();
  });
  const [messages, work, result] = ['.messages', '.work', '.result'].map((name) => panel.querySelector(name));
  const downloads = [...panel.querySelectorAll('.downloads button')];
  let [isBusy, isOutdated] = [false, false];

  function setCurrent(isCurrent) {
    for (const each of downloads) each.disabled = !isCurrent;
    result.classList.toggle('outdated', !isCurrent);
  }

  function fail(error) {
    if (!(error instanceof Stopped)) {
      status.idle();
      return messages.replaceChildren(explain(error.message));
    }
    // The worker took the tensors with it.
    setCurrent(false);
    status.idle('Stopped.');
    messages.replaceChildren(button('Start again', update));
  }

  const run = async (job, given) =>
    runner.run(job, await given, { backend: await backend.chosen(), onReport: status.working });

  async function update() {
    isOutdated = true;
    let given = !isBusy && input();
    if (!given) return;
    isBusy = true;
    setCurrent(false);
    status.working({ stage: 'Starting' });
    let outcome;
    // Changes made meanwhile count as one.
    while (given) {
      isOutdated = false;
      outcome = await run(jobs.prepare, given).catch((error) => error);
      given = isOutdated && input();
    }
    isBusy = false;
    if (outcome instanceof Error) return fail(outcome);
    messages.replaceChildren(...(outcome.problem ? [explain(outcome.problem)] : []));
    work.hidden = false;
    show(outcome);
    setCurrent(true);
    if (!outcome.problem) return status.done('Prepared', outcome);
    for (const each of downloads) each.disabled = true;
    status.idle();
  }

  async function save({ currentTarget: { value } }) {
    status.working({ stage: 'Writing the file' });
    try {
      const file = await run(jobs.save, value);
      download(file);
      if (!isBusy) status.idle(`Downloaded ${file.name}.`);
    } catch (error) {
      fail(error);
    }
  }

  for (const each of downloads) each.onclick = save;
  const steps = panel.querySelector('.steps');
  steps.onchange = update;
  steps.onsubmit = (event) => event.preventDefault();
  backend.onChange(update);
  return {
    update,
    restart() {
      if (isBusy) runner.stop();
      update();
    },
  };
}
