/** The gradients of the primitives that move values: views, scatters and segments. */
import { flipAxis, type Layout, pickAxes, rowMajor } from '../core/layout.js';
import { upTo } from '../core/shape.js';
import * as graph from '../graph/build.js';
import type { Node } from '../graph/node.js';
import type { Combiner, WriteMode } from '../graph/primitive.js';
import { positionsOf, readSelection, select, withIndexAxes } from '../indexing/selection.js';
import { apply, chain, delayed, recurrence, spread } from './formulas.js';

/** A gradient for some row-major positions only. It is written into the running total, so many slices share a buffer. */
export interface Patch {
  readonly positions: Node;
  readonly updates: Node;
  /** Whether no position repeats. */
  readonly distinct?: boolean;
}

/** What a rule gives for each input; nothing for indices. */
export type Gradients = (Node | Patch | undefined)[];

const int = (value: number, shape?: readonly number[]): Node => graph.constant(value, 'int32', shape);

/** The elements of `x` at row-major positions. */
const pick = (x: Node, indices: Node): Node =>
  graph.gather(x, { shape: indices.shape, strides: indices.shape.map(() => 0), offset: 0 }, [
    { indices, stride: 1, bound: x.size },
  ]);

/** A broadcast is summed, and a rearrangement undone by a view. Only a part of the source needs a write. */
export function viewGradient({ shape, strides, offset }: Layout, source: Node, g: Node): Node | Patch {
  const axes = upTo(shape.length).filter((axis) => shape[axis] > 1);
  const repeated = axes.filter((axis) => !strides[axis]);
  const updates = repeated.length ? graph.reduce('sum', g, repeated) : g;
  const step = (axis: number): number => Math.abs(strides[axis]);
  const fastestFirst = axes.filter(step).sort((a, b) => step(a) - step(b));
  let reached = 0;
  let distinct = true;
  let forwards = rowMajor(updates.shape);
  for (const axis of fastestFirst) {
    distinct &&= step(axis) > reached;
    reached += step(axis) * (shape[axis] - 1);
    if (strides[axis] < 0) forwards = flipAxis(forwards, axis);
  }
  if (distinct && updates.size === source.size)
    return graph.reshape(graph.view(updates, pickAxes(forwards, fastestFirst.reverse())), source.shape);
  const layout = { shape: updates.shape, strides, offset };
  return { positions: positionsOf({ layout, lookups: [] }), updates, distinct };
}

/** For each update, the product of the others at its position: sorted side by side, those before times those after. */
function productOfRivals(positions: Node, updates: Node): Node {
  const { size, shape } = updates;
  const keys = graph.reshape(graph.cast(positions, 'uint32'), [size]);
  const order = graph.sort(keys, graph.iota([size]), 0);
  const [places, factors] = [positions, updates].map((x) => pick(x, order));
  const [before, after] = [false, true].map((reverse) => {
    const continues = apply('equal', places, delayed(places, int(-1), 0, reverse));
    const previous = chain(delayed(factors, 0, 0, reverse), continues);
    return recurrence(previous, apply('where', continues, 0, 1), 0, reverse);
  });
  return graph.scatter('setDistinct', spread(0, shape), order, chain(before, after));
}

/** The gradients of a scatter's base and updates. */
export function scatterGradients(
  mode: WriteMode,
  [base, positions, updates]: readonly Node[],
  y: Node,
  g: Node,
): Gradients {
  const lands = apply('lessEqual', int(0), positions);
  const atTarget = (x: Node): Node => pick(x, apply('maximum', positions, int(0)));
  const received = (x: Node): Node => chain(atTarget(x), lands);
  if (mode === 'add') return [g, undefined, received(g)];
  if (mode === 'mul') {
    const factors = graph.scatter(mode, spread(1, y.shape), positions, updates);
    return [
      chain(g, factors),
      undefined,
      chain(received(chain(g, base)), productOfRivals(positions, updates)),
    ];
  }
  if (mode === 'min' || mode === 'max') {
    const [stays, wins] = [apply('equal', base, y), apply('equal', updates, atTarget(y))];
    const ties = graph.scatter('add', graph.cast(stays, 'int32'), positions, wins);
    const share = apply('div', g, graph.cast(ties, 'float32'));
    return [chain(share, stays), undefined, chain(received(share), wins)];
  }
  const turn = graph.iota(updates.shape);
  const isLast =
    mode === 'set'
      ? apply('equal', turn, atTarget(graph.scatter('max', int(0, y.shape), positions, turn)))
      : 1;
  return [graph.scatter(mode, g, positions, spread(0, updates.shape)), undefined, chain(received(g), isLast)];
}

/** The gradient of the values of segments, which are a scatter of each row to the segment that it lies in. */
export function segmentsGradient(combiner: Combiner, [splits, values]: readonly Node[], y: Node, g: Node) {
  const rows = values.shape.slice(0, 1);
  const started = graph.search(graph.toBits(splits), graph.toBits(graph.iota(rows)), true);
  const picks = [{ axis: 0, indices: apply('sub', started, int(1)) }];
  const owners = select(y.shape, withIndexAxes(rowMajor(y.shape), 0, 1, rows), picks, 1);
  if (combiner === 'add') return readSelection(g, owners);
  const base = spread(graph.neutralValue(combiner, 'float32'), y.shape);
  return scatterGradients(combiner, [base, positionsOf(owners), values], y, g)[2];
}
