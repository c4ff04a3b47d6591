/** Tensors as HTML tables with heat colours. Styles are inline, as notebooks drop style sheets. */

import type { DType } from '../../engine/basics/dtype.js';
import { inserted } from '../../engine/basics/lists.js';
import { NamedTensor } from '../../kinds/named/named-tensor.js';
import type { RaggedTensor } from '../../kinds/ragged/ragged-tensor.js';
import { excerptOf, raggedExcerpt, shownPositions } from './excerpt.js';
import { finiteRange, heatColour } from './heat.js';
import { sizesIn, spellNumbers } from './numbers.js';
import type { PrintOptions } from './options.js';
import { spellLabel } from './plain.js';
import type { Reading } from './reading.js';
import { type AnyTensor, valuesOf } from './subject.js';

/** Text that stays text in an element or an attribute. */
export const escapeHtml = (text: string): string =>
  text.replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);

/** A line of text. */
export const caption = (text: string): string => `<div style="margin:4px 0">${escapeHtml(text)}</div>`;

const CELL = 'padding:2px 7px;text-align:right;white-space:pre';
const header = (text: string): string =>
  `<th style="${CELL};font-weight:400;opacity:.7">${escapeHtml(text)}</th>`;
const withGap = (items: string[], gap: boolean, mark = header('…')): string[] =>
  gap ? inserted(items, items.length / 2, mark) : items;
const row = (label: string, cells: string[]): string =>
  `<tr style="background:none">${header(label)}${cells.join('')}</tr>`;
const table = (rows: string[]): string =>
  `<table style="border-collapse:collapse;font:inherit;color:inherit;width:auto;margin:0">${rows.join('')}</table>`;

function heatCells(words: number[], dtype: DType, precision: number): string[] {
  const values = sizesIn(words, dtype);
  const range = finiteRange(values);
  return spellNumbers(words, dtype, precision).map((word, i) => {
    const [red, green, blue, alpha] = heatColour(values[i], range);
    // At most a little over half opaque, so that light and dark text both stand out.
    return `<td style="${CELL};background:rgba(${red},${green},${blue},${(alpha / 440).toFixed(2)})">${word}</td>`;
  });
}

/** A table for the last two axes, at each shown position of the others. */
export function* denseTables(x: AnyTensor, options: Required<PrintOptions>): Reading<string> {
  const { node, shape, rank, dtype } = valuesOf(x);
  const excerpt = excerptOf(node, options);
  const { gaps } = excerpt;
  const cells = heatCells([...(yield [excerpt.node])[0]], dtype, options.precision);
  const axes = x instanceof NamedTensor ? x.axes : [];
  const labels = shape.map((length, axis) =>
    shownPositions(excerpt, axis, length).map((i) => spellLabel(axes[axis]?.labels?.values[i] ?? i)),
  );
  const corner = axes
    .slice(-2)
    .map(({ name }) => name)
    .join(' \\ ');
  const tablesAt = (path: string[]): string => {
    const axis = path.length;
    if (axis < rank - 2) {
      const name = axes[axis] ? `${axes[axis].name}=` : '';
      const parts = labels[axis].map((label) => tablesAt([...path, name + label]));
      return withGap(parts, gaps[axis], caption('…')).join('');
    }
    const columns = labels[rank - 1];
    const body = (labels[rank - 2] ?? ['']).map((label) =>
      row(label, withGap(cells.splice(0, columns.length), gaps[rank - 1])),
    );
    const top = row(corner, withGap(columns.map(header), gaps[rank - 1]));
    const title = axis ? caption(`[${path.join(', ')}, :, :]`) : '';
    return title + table([top, ...withGap(body, gaps[rank - 2], row('⋮', []))]);
  };
  return rank ? tablesAt([]) : table([row('', cells)]);
}

/** A table whose rows differ in length, for a ragged tensor of numbers. */
export function* raggedTable(x: RaggedTensor, options: Required<PrintOptions>): Reading<string> {
  const { outer, rows, values } = yield* raggedExcerpt(x, options);
  const cells = heatCells(values, x.dtype, options.precision);
  const body = shownPositions(outer, 0, x.rowCount).map((position, i) =>
    row(String(position), withGap(cells.splice(0, rows[i].node.size), rows[i].gaps[0])),
  );
  return table(withGap(body, outer.gaps[0], row('⋮', [])));
}
