/** Runs a recipe along an axis, one step after another, in one kernel. */
import type { DType } from '../core/dtype.js';
import { pickAxes, rowMajor, sliceAxis } from '../core/layout.js';
import { collapsed, otherAxes, replaced } from '../core/shape.js';
import * as graph from '../graph/build.js';
import type { Node } from '../graph/node.js';
import type { Body, BodyStep } from '../graph/primitive.js';
import { recipeOf, symbol, type Traced } from './trace.js';

/** With the initial state, these fit a kernel's bindings on any device. More are packed into one buffer. */
const MAX_OPERANDS = 4;

const stacked = (parts: readonly Node[]): Node =>
  graph.concat(
    parts.map((part) => graph.reshape(part, [1, ...part.shape])),
    0,
  );

function partOf(whole: Node, part: number): Node {
  return graph.view(
    whole,
    pickAxes(sliceAxis(rowMajor(whole.shape), 0, part, 1), otherAxes(whole.shape, [0])),
  );
}

/** The body that computes `results` from `parameters`. Each other value that it needs is added to them. */
function bodyOf(results: readonly Node[], parameters: Node[]): Body {
  const recipe = recipeOf(results);
  const instructions = recipe.map((node): BodyStep => {
    const { primitive, dtype, inputs } = node;
    if (primitive.kind === 'constant') return { kind: 'constant', dtype, value: primitive.value };
    if (primitive.kind === 'map' && node.isSymbolic)
      return {
        kind: 'apply',
        dtype,
        op: primitive.op,
        operands: inputs.map((input) => recipe.indexOf(input)),
      };
    if (!parameters.includes(node)) parameters.push(node);
    return { kind: 'parameter', dtype, index: parameters.indexOf(node) };
  });
  return { instructions, results: results.map((result) => recipe.indexOf(result)) };
}

/**
 * Every state of `step`, which takes the parts of the state and then one slice of each of `elems`. The parts of `initial`
 * have the shape of such a slice.
 */
export function runLoop(
  step: Traced,
  initial: readonly Node[],
  elems: readonly Node[],
  axis: number,
  reverse: boolean,
): Node[] {
  const { shape } = elems[0];
  const [across, kept] = [replaced(shape, axis), collapsed(shape, [axis])];
  // The parts share one buffer of words, as their bits if their dtypes differ.
  const word: DType = initial.every(({ dtype }) => dtype === 'float32')
    ? 'float32'
    : initial.every(({ dtype }) => dtype === 'int32')
      ? 'int32'
      : 'uint32';
  const pack = (part: Node): Node => (part.dtype === word ? part : graph.toBits(part));
  const unpack = (part: Node, i: number): Node =>
    initial[i].dtype === word ? part : graph.fromBits(part, initial[i].dtype);

  const states = initial.map(() => symbol(across, word));
  const items = elems.map(({ dtype }) => symbol(across, dtype));
  const parameters = [...states, ...items];
  const body = bodyOf(step([...states.map(unpack), ...items]).map(pack), parameters);
  const captured = parameters
    .slice(states.length + items.length)
    .map((node) => graph.broadcast(graph.reshape(node, kept), shape));
  let operands = [...elems, ...captured];
  if (operands.length > MAX_OPERANDS) {
    const packed = stacked(operands.map(graph.toBits));
    operands = operands.map(({ dtype }, i) => graph.fromBits(partOf(packed, i), dtype));
  }
  const all = graph.loop(body, stacked(initial.map(pack)), operands, axis, reverse);
  return initial.map((_, i) => unpack(partOf(all, i), i));
}
