/** Products with banded matrices: the phases of a resampling filter, or mel bands. Only the bands are uploaded and multiplied. */
import { stridesOf } from '../../engine/basics/layout.js';
import { RecentlyUsed } from '../../engine/basics/recently-used.js';
import { Tensor } from '../../engine/tensor/tensor.js';
import { sumInParts } from '../../primitives/correlation/sums.js';
import * as graph from '../../primitives/index.js';
import { tensor } from '../creation/creation.js';
import { mul } from '../math/arithmetic.js';
import { CACHED_WEIGHTS } from './tuning.js';

/** A matrix whose rows are 0 but for `width` weights, each from a start of its own. */
export interface Bands {
  readonly width: number;
  readonly starts: Int32Array;
  readonly weights: Float64Array;
}

const known = new RecentlyUsed<string, Bands>(CACHED_WEIGHTS, ({ weights }) => weights.length);

/** The bands that `make` gives. They are kept under `key`, and must not be changed. */
export const cachedBands = (key: readonly unknown[], make: () => Bands): Bands => known.get(`${key}`, make);

/** `[…, blocks, bands]`: the bands times each of `blocks` stretches of the last axis, which start `step` apart. `x` is inexact. */
export function applyBands(
  x: Tensor,
  { width, starts, weights }: Bands,
  blocks: number,
  step: number,
): Tensor {
  const last = x.rank - 1;
  const leading = x.shape.slice(0, last);
  const strides = [...stridesOf(x.shape).slice(0, last), step, 0, 1];
  const factors = tensor(weights, [starts.length, width], x.dtype === 'float64' ? 'float64' : 'float32');
  const { node } = tensor(starts);
  const sums = sumInParts(blocks, (x.size / x.shape[last]) * weights.length, last, (first, count) => {
    const shape = [...leading, count, starts.length, width];
    const indices = graph.alongAxis(node, shape, last + 1);
    const lookup = { indices, stride: 1, bound: starts.reduce((a, b) => Math.max(a, b)) + 1 };
    return mul(new Tensor(graph.gather(x.node, { shape, strides, offset: first * step }, [lookup])), factors)
      .node;
  });
  return new Tensor(sums);
}
