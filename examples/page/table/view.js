/** Draws a prepared table: its first rows before and after, and a card for each column. */
import { count } from '../../tables/wording.js';
import { button, element, heading, select } from '../shell/dom.js';
import { histogram } from '../shell/histogram.js';

/** A name on about three lines. It is never cut short, as the names of one-hot columns differ only at their ends. */
const wrapped = (name) =>
  element(
    'span',
    { class: 'name', title: name, style: `min-width: ${Math.min(name.length / 2.5, 22)}ch` },
    name.split(/(?<=_)/).map((part) => [part, element('wbr')]),
  );

function firstRows(columns, gap) {
  const cell = (tag, text, { kind = 'number' }) =>
    element(
      tag,
      { class: [kind !== 'number' && 'text', text === null && 'missing'].filter(Boolean).join(' ') },
      text ?? gap,
    );
  const rows = columns[0].cells.map((_, row) =>
    element(
      'tr',
      {},
      columns.map((column) => cell('td', column.cells[row], column)),
    ),
  );
  const names = element(
    'tr',
    {},
    columns.map((column) => cell('th', wrapped(column.name), column)),
  );
  return element('div', { class: 'rows', tabindex: 0 }, element('table', {}, names, rows));
}

function card({ name, kind, use, uses, remarks, before, after, width }, onUse) {
  const picker = select(
    {
      'aria-label': `Use of ${name}`,
      disabled: Object.keys(uses).length === 1,
      onchange: () => onUse(name, picker.value),
    },
    uses,
    use,
  );
  const facts = [
    remarks[0],
    before.missing && `${count(before.missing)} missing`,
    before.infinite && `${count(before.infinite)} infinite`,
    ...remarks.slice(1),
  ];
  const afterNote =
    { onehot: count(width ?? 0, 'column'), date: `year, 1 of ${width}` }[use] ??
    (after?.missing && `${count(after.missing)} NaN`);
  return element(
    'div',
    { class: 'column', 'data-name': name, 'data-kind': kind },
    element('h3', { title: name }, name),
    picker,
    element('p', { class: 'quiet' }, facts.filter(Boolean).join(' · ')),
    element(
      'div',
      { class: 'pair' },
      histogram('before', before, before.isCut && `top ${before.counts.length}`),
      after
        ? histogram('after', after, afterNote)
        : element('p', { class: 'quiet' }, use === 'drop' && 'left out'),
    ),
  );
}

const firstOf = (shown, total) => (shown < total ? `; the first ${shown} columns` : '');

function afterSide({ shape, nnz, columns }) {
  const form = nnz === undefined ? '' : `, sparse with ${count(nnz, 'value')}`;
  const remark = `[${shape.join(', ')}] float32${form}${firstOf(columns.length, shape[1])}`;
  return element('div', { class: 'after' }, heading('After', remark), firstRows(columns, 'NaN'));
}

/** The elements for a result of `prepareTable`. `onUse(name, use)` and `onMore()` hear the user's wishes. */
export function tableView({ rowCount, columnCount, columns, output }, { onUse, onMore }) {
  const size = `${count(rowCount, 'row')}, ${count(columnCount, 'column')}${firstOf(columns.length, columnCount)}`;
  const hidden = columnCount - columns.length;
  return [
    element(
      'div',
      { class: 'sides' },
      element('div', { class: 'before' }, heading('Before', size), firstRows(columns, 'missing')),
      output && afterSide(output),
    ),
    heading('Columns', 'choose what becomes of each'),
    element(
      'div',
      { class: 'columns' },
      columns.map((column) => card(column, onUse)),
    ),
    ...(hidden ? [button(`Show more of the other ${count(hidden, 'column')}`, onMore)] : []),
  ];
}
