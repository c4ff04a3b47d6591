/** The notebook tab: the list of cells, and running them in turn. */
import { Runner, Stopped } from '../shell/runner.js';
import { statusLine } from '../shell/status.js';
import { createCell } from './cell.js';
import { examples } from './examples.js';
import { loadCells, saveCells } from './storage.js';

export function startNotebook(panel, backend) {
  const runner = new Runner();
  const status = statusLine(panel.querySelector('.status'), () => runner.stop());
  const cells = [];
  const queue = [];

  async function drain() {
    try {
      let outcome;
      for (let done = 0; queue.length; done++) {
        const [cell] = queue;
        const fraction = done ? done / (done + queue.length) : undefined;
        status.working({ stage: `Running cell ${cells.indexOf(cell) + 1}`, fraction });
        const settings = { backend: await backend.chosen(), onReport: cell.show };
        cell.clear();
        outcome = await runner.run('runCell', { code: cell.editor.value, cellId: cell.id }, settings);
        queue.shift();
      }
      status.done('Ran', outcome);
    } catch (error) {
      const [cell] = queue.splice(0);
      if (!(error instanceof Stopped)) cell.show({ error: error.message });
      status.idle('Stopped, and the variables are gone. Run the cells again to get them back.');
    }
  }

  function run(...chosen) {
    const isIdle = !queue.length;
    if (queue.push(...chosen) && isIdle) drain();
  }

  function edited() {
    if (!saveCells(cells.map(({ editor }) => editor.value)) && !queue.length)
      status.idle('This browser does not keep the cells, so copy what you need before you leave.');
  }

  function remove(cell) {
    if (cell.editor.value.trim() && !examples.includes(cell.editor.value) && !confirm('Delete this cell?'))
      return;
    cells.splice(cells.indexOf(cell), 1);
    cell.element.remove();
    edited();
  }

  const advance = (cell) => (cells[cells.indexOf(cell) + 1] ?? add('')).editor.focus();

  function add(code) {
    const cell = createCell(code, { run, advance, remove, edited });
    cells.push(cell);
    panel.querySelector('.cells').append(cell.element);
    return cell;
  }

  panel.querySelector('.run-all').onclick = () => run(...cells);
  panel.querySelector('.add').onclick = () => add('').editor.focus();
  panel.querySelector('.examples').onclick = () => {
    const added = examples.map(add);
    edited();
    run(...added);
    added[0].editor.focus();
  };

  // Saved cells wait to be run: one of them may be what made the user reload.
  const saved = loadCells();
  for (const code of saved ?? examples) add(code);
  if (saved) status.idle('These are your cells from last time. They have not run yet.');
  else run(...cells);
}
