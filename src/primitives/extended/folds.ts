/** Reductions, scans, segments and matrix products in the extended dtypes. float16 and complex sums take the kernels of float32. */

import { isComplex } from '../../engine/basics/dtype.js';
import { flipAxis, rowMajor } from '../../engine/basics/layout.js';
import { inserted, replaced } from '../../engine/basics/lists.js';
import { MOST_PARTIAL_PRODUCTS, TREE_FAN_IN } from '../../engine/basics/tuning.js';
import type { Node } from '../../engine/graph/node.js';
import type { Combiner } from '../folds.js';
import { joinOps, neutralValue } from '../folds.js';
import { apply, stretch } from '../formulas.js';
import * as graph from '../index.js';
import type { ReduceParams } from '../reduce/basic.js';
import type { ScanParams } from '../scan/index.js';
import { spellings } from '../spellings.js';
import { unsigned } from './parts.js';
import type { Join } from './trees.js';
import { extendedTo, foldByTree, scanByTree, stretchesOf, takeAlong } from './trees.js';

const { add, sub, mul, div, maximum, where, equal, less, isNan, or } = spellings;

const partsOf = (z: Node): Node[] => [graph.map('real', z), graph.map('imag', z)];

/** A function that is linear in its arguments, on their real parts and on their imaginary ones. */
const partByPart = (linear: (...parts: Node[]) => Node, ...args: Node[]): Node =>
  graph.map('complex', ...[0, 1].map((part) => linear(...args.map((z) => partsOf(z)[part]))));

/** A reduction. */
export function composeReduce({ params: { reducer, axes }, size }: Node<ReduceParams>, x: Node): Node {
  const total = (values: Node): Node => graph.reduce('sum', values, axes);
  if (isComplex(x.dtype) && reducer === 'sum') return partByPart(total, x);
  if (reducer === 'argMin' || reducer === 'argMax') {
    const best = graph.broadcast(graph.reduce(reducer === 'argMin' ? 'min' : 'max', x, axes), x.shape);
    return graph.reduce('argMax', x.dtype === 'int64' ? equal(x, best) : or(equal(x, best), isNan(x)), axes);
  }
  if (reducer === 'squaredDeviation') {
    const [sum, squares] = [total(x), total(mul(x, x))];
    return where(
      apply('isFinite', squares),
      maximum(sub(squares, mul(sum, div(sum, x.size / size))), 0),
      squares,
    );
  }
  const op = joinOps[reducer as keyof typeof joinOps];
  return axes.reduce((rest, axis) => foldByTree(op, neutralValue(reducer, x.dtype), rest, axis), x);
}

/** Two scans of words: the low word of a sum is below that of its last term wherever that has carried. */
function runningSumOfLongs(x: Node, axis: number): Node {
  const sums = (words: Node): Node =>
    graph.scan({ scanner: 'sum', exclusive: false }, graph.constant(0, 'uint32'), [words], axis, false);
  const [low, high] = [graph.map('lowWord', x), graph.map('highWord', x)];
  const lows = sums(low);
  return graph.map('longOfWords', lows, sums(add(high, unsigned(less(lows, low)))));
}

/** Zero times anything is zero here, as a stretch's factor may overflow where the state is zero. */
const joinRecurrences: Join = ([a, b], [c, d]) => [mul(c, a), add(apply('chain', c, b), d)];

/** A scan. */
export function composeScan(
  { params, shape, dtype }: Node<ScanParams>,
  initial: Node,
  ...operands: Node[]
): Node {
  const { rule, axis, reverse } = params;
  const { scanner, exclusive } = rule;
  if (isComplex(dtype) && scanner === 'sum')
    return partByPart((start, x) => graph.scan(rule, start, [x], axis, reverse), initial, operands[0]);
  const turned = (x: Node): Node => (reverse ? graph.view(x, flipAxis(rowMajor(shape), axis)) : x);
  const [a, b] = operands.map(turned);
  const start = graph.broadcast(initial, shape);
  if (scanner === 'affine' || scanner === 'average') {
    const [factor, term] = scanner === 'affine' ? [a, b] : [sub(1, a), mul(a, b)];
    const first = where(equal(graph.coordinates(shape, axis), 0), add(mul(factor, start), term), term);
    return turned(scanByTree(joinRecurrences, [factor, first], axis)[1]);
  }
  const op = joinOps[scanner];
  const neutral = graph.constant(neutralValue(scanner, dtype), dtype);
  const items = exclusive
    ? extendedTo(stretch(a, axis, 0, shape[axis] - 1), axis, shape[axis], neutral, 1)
    : a;
  const totals =
    dtype === 'int64' && scanner === 'sum'
      ? runningSumOfLongs(items, axis)
      : scanByTree(([x], [y]) => [graph.map(op, x, y)], [items], axis)[0];
  // A complex product with 1 would make NaN of an infinity's other part.
  return turned(where(equal(start, neutral), totals, graph.map(op, start, totals)));
}

/** The folds between splits: a scan that starts anew at each, read at their ends. */
export function composeSegments(
  { params: combiner, shape, dtype }: Node<Combiner>,
  splits: Node,
  values: Node,
): Node {
  if (isComplex(dtype) && combiner === 'add')
    return partByPart((x) => graph.segments(combiner, splits, x), values);
  const [sorted, entries] = [unsigned(splits), unsigned(graph.iota([values.shape[0]]))];
  const isStart = less(graph.search(sorted, entries, false), graph.search(sorted, entries, true));
  const join: Join = ([started, a], [restarts, b]) => [
    or(started, restarts),
    where(restarts, b, graph.map(joinOps[combiner], a, b)),
  ];
  const [, totals] = scanByTree(join, [graph.alongAxis(isStart, values.shape, 0), values], 0);
  const [starts, ends] = [0, 1].map((first) =>
    graph.alongAxis(stretch(splits, 0, first, shape[0]), shape, 0),
  );
  const last = apply('minimum', maximum(sub(ends, 1), 0), values.shape[0] - 1);
  return where(less(starts, ends), takeAlong(totals, last, 0), neutralValue(combiner, dtype));
}

/** A matrix product. Its steps are cut into a few stretches, whose products are added as they are made, and what is left is a sum. */
export function composeMatMul({ shape, size, dtype }: Node, left: Node, right: Node): Node {
  if (isComplex(dtype)) {
    const [[a, b], [c, d]] = [left, right].map(partsOf);
    return graph.map(
      'complex',
      sub(graph.matMul(a, c), graph.matMul(b, d)),
      add(graph.matMul(a, d), graph.matMul(b, c)),
    );
  }
  const last = shape.length - 1;
  const steps = left.shape[last];
  const count = Math.min(Math.max(Math.ceil((size * steps) / MOST_PARTIAL_PRODUCTS), TREE_FAN_IN), steps);
  const terms = inserted(shape, last, Math.ceil(steps / count));
  const [rows, columns] = [left, right].map((factor, side) =>
    stretchesOf(factor, last - side, count, 0).map((part) =>
      graph.broadcast(graph.reshape(part, replaced(terms, side ? last - 1 : last + 1, 1)), terms),
    ),
  );
  const partial = rows.map((row, i) => mul(row, columns[i])).reduce((total, term) => add(total, term));
  return graph.reshape(graph.reduce('sum', graph.buffered(partial), [last]), shape);
}
