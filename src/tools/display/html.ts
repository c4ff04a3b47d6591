/** Chooses and frames the HTML form of a tensor. */
import { options as checkOptions, oneOf } from '../../engine/basics/arguments.js';
import { invalid } from '../../engine/basics/errors.js';
import { sizeOf } from '../../engine/basics/shape.js';
import { NamedTensor } from '../../kinds/named/named-tensor.js';
import { RaggedTensor } from '../../kinds/ragged/ragged-tensor.js';
import { SparseTensor } from '../../kinds/sparse/sparse-tensor.js';
import { type PrintOptions, resolvePrintOptions } from './options.js';
import { heatMap, images, type Pieces, sparsityPlot } from './pictures.js';
import { MAX_GRID_CELLS, plainText } from './plain.js';
import { failureText, format } from './print.js';
import { type Reading, readAs } from './reading.js';
import { type AnyTensor, type AnyTensorLike, headingOf, valuesOf } from './subject.js';
import { caption, denseTables, escapeHtml, raggedTable } from './tables.js';

/** The options of `toHTML`. Those of a print apply to its tables. */
export interface HTMLOptions extends PrintOptions {
  /** The form for a dense or named tensor. By default it follows from the shape. */
  view?: 'table' | 'heatmap' | 'image';
}

function* preformatted(x: AnyTensor, options: Required<PrintOptions>): Reading<string> {
  const text = (yield* plainText(x, options)).slice(headingOf(x).length + 1);
  return `<pre style="margin:0;font:inherit">${escapeHtml(text)}</pre>`;
}

function* body(x: AnyTensor, settings?: HTMLOptions): Reading<Pieces> {
  const { view, ...rest } = checkOptions(settings, [
    'view',
    'precision',
    'threshold',
    'edgeItems',
    'lineWidth',
  ]);
  const { node, shape, rank, size } = valuesOf(x);
  // Six entries along each of many axes would be megabytes of tables.
  const options = resolvePrintOptions(rank > 4 ? { edgeItems: 1, ...rest } : rest);
  const isDense = !(x instanceof SparseTensor || x instanceof RaggedTensor);
  const hasChannels = (rank === 3 || rank === 4) && [1, 3, 4].includes(shape[rank - 1]);
  if (view !== undefined) {
    oneOf('view', view, ['table', 'heatmap', 'image']);
    const needs = {
      table: '',
      heatmap: ' with two axes',
      image: ' of shape [h, w], [h, w, c] or [n, h, w, c], where c is 1, 3 or 4',
    };
    if (!isDense || !(view === 'table' || rank === 2 || (view === 'image' && hasChannels)))
      throw invalid(`view '${view}' needs a dense or named tensor${needs[view]}, got ${headingOf(x)}.`);
  }
  if (x instanceof SparseTensor && sizeOf(x.denseShape)) {
    // Begun first, as it must take its nodes before anything is read.
    const plot = sparsityPlot(x);
    const text = sizeOf(x.denseShape) <= MAX_GRID_CELLS ? yield* preformatted(x, options) : '';
    return [...(yield* plot), text];
  }
  if (x instanceof RaggedTensor && rank === 1) return [yield* raggedTable(x, options)];
  if (!isDense || size === 0) return [yield* preformatted(x, options)];
  // Named axes say that the last is not colour, unless the user says that it is.
  const isImage = hasChannels && !(x instanceof NamedTensor) && Math.min(...shape.slice(-3, -1)) >= 8;
  const isMap = rank === 2 && size > options.threshold && Math.min(...shape) > 16;
  if (view ? view === 'image' : isImage) return yield* images(node);
  return (view ? view === 'heatmap' : isMap) ? yield* heatMap(node) : [yield* denseTables(x, options)];
}

/** A table, heat map, image or sparsity plot, as HTML that needs no script or style sheet and suits any theme. */
export async function toHTML(x: AnyTensorLike, settings?: HTMLOptions): Promise<string> {
  const pieces = await readAs('toHTML', x, function* (subject) {
    return [caption(headingOf(subject)), ...(yield* body(subject, settings))];
  });
  const content = (await Promise.all(pieces)).join('');
  return `<div style="font:12px ui-monospace,monospace;max-height:640px;overflow:auto">${content}</div>`;
}

/** What Jupyter shows for `x`, by MIME type. A tensor that cannot be read shows why. */
export function mimeBundle(x: AnyTensor): Promise<Record<string, string>> {
  return Promise.all([format(x), toHTML(x)]).then(
    ([text, html]) => ({ 'text/plain': text, 'text/html': html }),
    (error) => ({ 'text/plain': failureText(x, error) }),
  );
}
