/** One cell on the page: its editor, its buttons and its outputs. */
import { button, element, message, tensorView } from '../shell/dom.js';

let cellCount = 0;

/** `actions` has `run(cell)`, `advance(cell)`, `remove(cell)` and `edited()`. */
export function createCell(code, actions) {
  const editor = element(
    'textarea',
    { 'aria-label': 'Code', spellcheck: 'false', autocapitalize: 'off', wrap: 'off' },
    code,
  );
  const outputs = element('div', { class: 'outputs' });
  const buttons = element(
    'div',
    { class: 'row' },
    button('Run', () => actions.run(cell)),
    button('Delete', () => actions.remove(cell)),
  );
  const fit = () => {
    editor.rows = editor.value.split('\n').length;
  };

  editor.oninput = () => {
    fit();
    outputs.classList.add('outdated');
    actions.edited();
  };
  editor.onkeydown = (event) => {
    if (event.key !== 'Enter' || !(event.shiftKey || event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    actions.run(cell);
    if (event.shiftKey) actions.advance(cell);
  };
  fit();

  function draw({ html, text, label, error, line }) {
    if (error !== undefined) {
      const source = line && editor.value.split('\n')[line - 1];
      return message('error', error, source && element('pre', {}, `line ${line}: ${source.trim()}`));
    }
    const view = html ? tensorView(html) : element('pre', {}, text);
    return label === undefined ? view : element('div', { class: 'member' }, element('code', {}, label), view);
  }

  const cell = {
    id: ++cellCount,
    editor,
    element: element('div', { class: 'cell' }, element('div', { class: 'source' }, editor, buttons), outputs),
    clear() {
      outputs.replaceChildren();
      outputs.classList.remove('outdated');
    },
    show: (output) => outputs.append(draw(output)),
  };
  return cell;
}
