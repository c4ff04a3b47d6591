/** The table tab: what the user has chosen, and the reader's notes and errors with the options that settle them. */
import { STEPS } from '../../tables/choices.js';
import { parseOptions, suggestionsIn, withSuggestion, writeOptions } from '../../tables/reader-options.js';
import { button, element, field, message, select } from '../shell/dom.js';
import { acceptFiles } from '../shell/drop.js';
import { workbench } from '../shell/workbench.js';
import { sample } from './sample.js';
import { tableView } from './view.js';

const COLUMNS_AT_A_TIME = 24;

export function startTable(panel, backend) {
  const [steps, reader, result, messages, work] = ['.steps', '.reader', '.result', '.messages', '.work'].map(
    (name) => panel.querySelector(name),
  );
  const typed = reader.querySelector('input');
  steps.append(
    ...Object.entries(STEPS).map(([name, [label, values]]) => field(label, select({ name }, values))),
  );
  let state;

  function readWith(options) {
    state.options = typed.value = options;
    reader.querySelector('summary').textContent = `Reader options${options && `: ${options}`}`;
    work.hidden = true;
    messages.replaceChildren();
    restart();
  }

  function advice(kind, text) {
    const buttons = suggestionsIn(text).map((suggestion) =>
      button(writeOptions(suggestion), () =>
        readWith(writeOptions(withSuggestion(parseOptions(state.options), suggestion))),
      ),
    );
    const offer = element(
      'div',
      { class: 'row' },
      element('span', { class: 'quiet' }, 'Read again with'),
      buttons,
    );
    return message(kind, text, buttons.length > 0 && offer);
  }

  const wishes = {
    onUse(name, use) {
      state.uses.set(name, use);
      update();
    },
    onMore() {
      state.shownCount += COLUMNS_AT_A_TIME;
      update();
    },
  };

  const { update, restart } = workbench(panel, backend, {
    jobs: { prepare: 'prepareTable', save: 'saveTable' },
    input: () =>
      state && { ...state, choices: { ...Object.fromEntries(new FormData(steps)), uses: state.uses } },
    explain(text) {
      // Some messages name an option whose value only the user knows.
      if (work.hidden && /option|\bpass /i.test(text))
        reader.open ||= !suggestionsIn(text).length || /delimiter|encoding/.test(text);
      return advice('error', text);
    },
    show(table) {
      messages.append(...table.notes.map((note) => advice('note', note)));
      const focused = result.contains(document.activeElement) && document.activeElement.ariaLabel;
      result.replaceChildren(...tableView(table, wishes));
      [...result.querySelectorAll('select')]
        .find(({ ariaLabel }) => ariaLabel === focused)
        ?.focus({ preventScroll: true });
    },
  });

  // A choice for all text overrules those for single columns of it.
  steps.elements.text.addEventListener('change', () => {
    for (const card of result.querySelectorAll('[data-kind=text]')) state.uses.delete(card.dataset.name);
  });
  reader.querySelector('form').onsubmit = (event) => {
    event.preventDefault();
    readWith(typed.value.trim());
  };
  acceptFiles(panel, sample, (file) => {
    state = { file, fileId: (state?.fileId ?? 0) + 1, uses: new Map(), shownCount: COLUMNS_AT_A_TIME };
    Object.assign(reader, { hidden: false, open: false });
    readWith('');
  });
}
