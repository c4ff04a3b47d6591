/** Scans by a user's own elementwise function. */

import { flag, options } from '../../engine/basics/arguments.js';
import { type DType, isExtended, isFloat, promote } from '../../engine/basics/dtype.js';
import { invalid, show, wrongType } from '../../engine/basics/errors.js';
import { replaced } from '../../engine/basics/lists.js';
import { broadcastsTo, resolveAxis, type Shape, sizeOf } from '../../engine/basics/shape.js';
import { ASSOCIATIVE_CHUNK, BUSY_ROWS } from '../../engine/basics/tuning.js';
import type { Node } from '../../engine/graph/node.js';
import { extensionCode } from '../../engine/plan/extension.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import * as graph from '../../primitives/index.js';
import { runLoop } from '../../primitives/loop/build.js';
import type { Traced } from '../../primitives/loop/symbols.js';
import { symbol, tracedNodes } from '../../primitives/loop/symbols.js';
import { counting, positionsAlong } from '../creation/creation.js';
import { takeAt } from '../indexing/gather.js';
import { maximum, minimum, sub } from '../math/arithmetic.js';
import { initialState } from '../math/cumulative.js';
import { equal, where } from '../math/logic.js';
import { withoutGradient } from '../math/stop-gradient.js';
import { inCommonDType, inCommonShape, toNode, toTensor } from '../operands.js';
import { broadcastTo, moveAxis, reshape, reverse as reversed, stretchOf } from '../shapes/views.js';
import { trace } from './trace.js';

/** The options of `scan` and `associativeScan`. */
export interface ScanOptions {
  /** The axis to run along. The default is 0. */
  axis?: number;
  /** Whether to run from the last step to the first. */
  reverse?: boolean;
}

/** What a traced function gets for an operand: one tensor, or for a tuple of tensors one for each. */
export type Each<T> = T extends readonly Tensor[] ? Tensor[] : Tensor;

/** The function of a scan. It is called once or twice, on tensors with no values, and must be elementwise. */
export type Step<State, Item> = (state: Each<State>, item: Each<Item>) => TensorLike | readonly TensorLike[];

type Operand = TensorLike | readonly Tensor[];

/** The states of a scan whose function returns `Result`. */
type States<State, Result> = [Result] extends [readonly Tensor[]] ? Tensor[] : Each<State>;

const isTuple = (x: Operand): x is readonly Tensor[] =>
  Array.isArray(x) && x.some((part) => part instanceof Tensor);
const partsOf = (x: Operand): readonly TensorLike[] => (isTuple(x) ? x : [x]);
const tensorsOf = (nodes: readonly Node[]): Tensor[] => nodes.map((node) => new Tensor(node));
const nodesOf = (tensors: readonly Tensor[]): Node[] => tensors.map(({ node }) => node);

/** `runLoop`, for any dtypes. */
const runAnyLoop: typeof runLoop = (step, initial, elems, ...way) => {
  const across = replaced(elems[0].shape, way[0]);
  const symbols = [...initial, ...elems].map(({ dtype }) => symbol(across, dtype));
  const recipe = tracedNodes(step(symbols));
  if (![...symbols, ...recipe].some(({ dtype }) => isExtended(dtype)))
    return runLoop(step, initial, elems, ...way);
  const states = extensionCode().runLoop(step, initial, elems, ...way);
  // These go through the loop as words, which lose the gradient of all that they are computed from.
  const inWords = recipe.filter(({ dtype }) => isFloat(dtype) && isExtended(dtype));
  if (inWords.length === 0) return states;
  const feeding = tracedNodes(inWords);
  const isFedByState = initial.some((_, i) => feeding.includes(symbols[i]));
  const operands = [...initial, ...elems];
  const sources = (isFedByState ? recipe : feeding)
    .map((node) => operands[symbols.indexOf(node)] ?? node)
    .filter((node) => !node.isSymbolic);
  return states.map((state) => withoutGradient(state, sources, ` in ${inWords[0].dtype}`));
};

function parse(
  fn: unknown,
  elems: Operand,
  settings?: ScanOptions,
): [elems: Node[], axis: number, reverse: boolean] {
  if (typeof fn !== 'function') throw wrongType(`the function comes first, got ${show(fn)}.`);
  const { axis = 0, reverse = false } = options(settings, ['axis', 'reverse']);
  const nodes = inCommonShape(partsOf(elems).map(toNode));
  return [nodes, resolveAxis(axis, nodes[0].shape), flag('reverse', reverse)];
}

/** `fn` on flat lists of arguments and results. */
function flattened(
  fn: Step<Operand, Operand>,
  state: Operand,
  elems: Operand,
  shape: Shape,
): (args: Tensor[]) => Tensor[] {
  const count = partsOf(state).length;
  return (args) => {
    const result = fn(
      isTuple(state) ? args.slice(0, count) : args[0],
      isTuple(elems) ? args.slice(count) : args[count],
    );
    const parts = (isTuple(state) ? result : [result]) as TensorLike[];
    if (result === undefined || !Array.isArray(parts) || parts.length !== count) {
      throw invalid(
        `the function must return ${isTuple(state) ? `a list of ${count} tensors` : 'a tensor'}, got ${show(result)}.`,
      );
    }
    return parts.map(toTensor).map((part) => {
      if (broadcastsTo(part.shape, shape)) return part;
      throw invalid(
        `the function must return shape ${show(shape)}, like its arguments, got ${show(part.shape)}.`,
      );
    });
  };
}

/** Traces `fn`, widening the dtypes of the state until they hold its results. With no `items`, those are states too. */
function traceStep(
  fn: (args: Tensor[]) => Tensor[],
  shape: Shape,
  state: readonly DType[],
  items?: readonly DType[],
): [Traced, readonly DType[]] {
  const [traced, results] = trace(fn, shape, [...state, ...(items ?? state)]);
  const wider = state.map((dtype, i) => promote(dtype, results[i]));
  if (wider.some((dtype, i) => dtype !== state[i])) return traceStep(fn, shape, wider, items);
  return [(args) => traced(args).map((result, i) => graph.cast(result, state[i])), state];
}

function scanFrom(
  fn: Step<Operand, Operand>,
  elems: Operand,
  initial: Operand,
  settings?: ScanOptions,
): Tensor | Tensor[] {
  const [items, axis, reverse] = parse(fn, elems, settings);
  const { shape } = items[0];
  const across = replaced(shape, axis);
  const startOf = (part: TensorLike): Node =>
    typeof part === 'number' ? inCommonDType([part, new Tensor(items[0])])[0] : toNode(part);
  const dtypesOf = (nodes: readonly Node[]): DType[] => nodes.map(({ dtype }) => dtype);
  const run = (state: Operand, by: typeof fn): Tensor | Tensor[] => {
    const starts = partsOf(state).map(startOf);
    const [step, dtypes] = traceStep(
      flattened(by, state, elems, across),
      across,
      dtypesOf(starts),
      dtypesOf(items),
    );
    const first = starts.map((start, i) =>
      graph.reshape(initialState(graph.cast(start, dtypes[i]), shape, axis), across),
    );
    const results = tensorsOf(runAnyLoop(step, first, items, axis, reverse));
    return isTuple(state) ? results : results[0];
  };
  try {
    return run(initial, fn);
  } catch (error) {
    if (!Array.isArray(initial) || initial.some((part) => part instanceof Tensor)) throw error;
    // A plain list is one vector, unless the function only works on a tuple.
    let givesTuple = false;
    try {
      return run(tensorsOf(initial.map(startOf)), (state, item) => {
        const result = fn(state, item);
        givesTuple = isTuple(result as Operand);
        return result;
      });
    } catch (asTuple) {
      throw givesTuple ? asTuple : error;
    }
  }
}

/**
 * `y[t] = fn(y[t-1], elems[t])`, with `y[-1] = initial`. The function is traced into one kernel, which takes the steps one
 * after another, and the other axes in parallel. `elems` and `initial` may each be a tuple of tensors. A list of numbers is a
 * tuple too, if the function takes and returns one.
 */
export const scan = op('scan', scanFrom) as <
  Item extends Operand,
  State extends Operand,
  Result extends ReturnType<Step<State, Item>> = ReturnType<Step<State, Item>>,
>(
  fn: (state: Each<State>, item: Each<Item>) => Result,
  elems: Item,
  initial: State,
  settings?: ScanOptions,
) => States<State, Result>;

/** The plain loop along `axis`, with the first element as the first state. */
function inOrder(join: Traced, elems: readonly Tensor[], axis: number): Tensor[] {
  const { shape } = elems[0];
  const count = elems.length;
  const step: Traced = (args) => {
    const isFirst = graph.map('equal', args[2 * count], graph.constant(0, 'int32'));
    return join(args).map((joined, i) => graph.map('where', isFirst, args[count + i], joined));
  };
  const unused = elems.map(({ dtype }) => graph.constant(0, dtype, replaced(shape, axis)));
  return tensorsOf(
    runAnyLoop(step, unused, [...nodesOf(elems), graph.coordinates(shape, axis)], axis, false),
  );
}

/** Along axis 0: scans chunks, then their totals, and joins to each chunk the total of those before it. */
function inParallel(join: Traced, elems: readonly Tensor[]): Tensor[] {
  const [length, ...across] = elems[0].shape;
  if (length <= ASSOCIATIVE_CHUNK || sizeOf(across) >= BUSY_ROWS) return inOrder(join, elems, 0);
  const chunks = Math.ceil(length / ASSOCIATIVE_CHUNK);
  const shape = [chunks, ASSOCIATIVE_CHUNK, ...across];
  const padded = (x: Tensor): Tensor =>
    length % ASSOCIATIVE_CHUNK ? takeAt(x, minimum(counting(chunks * ASSOCIATIVE_CHUNK), length - 1)) : x;
  const local = inOrder(
    join,
    elems.map((x) => reshape(padded(x), shape)),
    1,
  );
  const totals = inParallel(
    join,
    local.map((x) => reshape(stretchOf(x, 1, ASSOCIATIVE_CHUNK - 1), [chunks, ...across])),
  );
  const previous = reshape(maximum(sub(counting(chunks), 1), 0), [chunks, 1]);
  const joined = tensorsOf(
    join(nodesOf([...totals.map((x) => broadcastTo(takeAt(x, previous), shape)), ...local])),
  );
  const isFirst = equal(positionsAlong(shape, 0), 0);
  return joined.map((x, i) =>
    stretchOf(reshape(where(isFirst, local[i], x), [chunks * ASSOCIATIVE_CHUNK, ...across]), 0, 0, length),
  );
}

/**
 * `y[0] = elems[0]`, `y[t] = fn(y[t-1], elems[t])`, in parallel along the axis too. For that `fn` must be associative; it
 * need not be commutative. `elems` may be a tuple of tensors, and `fn` then takes and returns tuples.
 */
export const associativeScan = op(
  'associativeScan',
  (fn: Step<Operand, Operand>, elems: Operand, settings?: ScanOptions) => {
    const [items, axis, reverse] = parse(fn, elems, settings);
    const across = replaced(items[0].shape, axis);
    const [join, dtypes] = traceStep(
      flattened(fn, elems, elems, across),
      across,
      items.map(({ dtype }) => dtype),
    );
    const turned = (x: Tensor): Tensor => (reverse ? reversed(x, 0) : x);
    const leading = items.map((item, i) =>
      turned(moveAxis(new Tensor(graph.cast(item, dtypes[i])), axis, 0)),
    );
    const results = inParallel(join, leading).map((x) => moveAxis(turned(x), 0, axis));
    return isTuple(elems) ? results : results[0];
  },
) as <Item extends Operand>(fn: Step<Item, Item>, elems: Item, settings?: ScanOptions) => Each<Item>;
