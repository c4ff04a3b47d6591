/** Runs a recipe along an axis, one step after another, in one kernel. */

import type { DType } from '../../engine/basics/dtype.js';
import { isPacked } from '../../engine/basics/dtype.js';
import { pickAxes, rowMajor, sliceAxis } from '../../engine/basics/layout.js';
import { replaced } from '../../engine/basics/lists.js';
import type { Shape } from '../../engine/basics/shape.js';
import { collapsed, otherAxes, upTo } from '../../engine/basics/shape.js';
import type { Node } from '../../engine/graph/node.js';
import type { ScalarStep } from '../../engine/plan/program.js';
import { constantPrimitive } from '../constant/index.js';
import * as graph from '../index.js';
import { fromBitsOp, mapPrimitive } from '../map/basic.js';
import type { Body } from './index.js';
import { loop } from './index.js';
import type { Traced } from './symbols.js';
import { symbol, tracedNodes } from './symbols.js';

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
  const recipe = tracedNodes(results);
  const instructions = recipe.map((node): ScalarStep => {
    const { dtype, inputs } = node;
    if (node.is(constantPrimitive)) return { kind: 'literal', dtype, value: node.params as number };
    if (node.is(mapPrimitive) && node.isSymbolic)
      return {
        kind: 'apply',
        dtype,
        op: node.params,
        operands: inputs.map((input) => recipe.indexOf(input)),
      };
    if (!parameters.includes(node)) parameters.push(node);
    return { kind: 'parameter', dtype, index: parameters.indexOf(node) };
  });
  return { instructions, results: results.map((result) => recipe.indexOf(result)) };
}

/** `body` for `count` operands that come as their bits. They are the parameters from `first` on. */
function takingBits({ instructions, results }: Body, first: number, count: number): Body {
  const shifted = (positions: readonly number[]): number[] => positions.map((position) => position + count);
  const rest = instructions.map((step): ScalarStep => {
    const { dtype } = step;
    if (step.kind === 'apply') return { ...step, operands: shifted(step.operands) };
    if (step.kind === 'literal' || step.index < first) return step;
    return {
      kind: 'apply',
      dtype,
      op: fromBitsOp(dtype),
      operands: [step.index - first],
    };
  });
  const bits = upTo(count).map((i): ScalarStep => ({ kind: 'parameter', dtype: 'uint32', index: first + i }));
  return { instructions: [...bits, ...rest], results: shifted(results) };
}

/** A value that a step has captured, as an operand of `shape` that is the same all along `axis`. */
export const atEveryStep = (node: Node, shape: Shape, axis: number): Node =>
  graph.broadcast(graph.reshape(node, collapsed(shape, [axis])), shape);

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
  const across = replaced(shape, axis);
  // The parts share one buffer of words, as their bits if their dtypes differ.
  const [{ dtype: first }] = initial;
  const word: DType = !isPacked(first) && initial.every(({ dtype }) => dtype === first) ? first : 'uint32';
  const pack = (part: Node): Node => (part.dtype === word ? part : graph.toBits(part));
  const unpack = (part: Node, i: number): Node =>
    initial[i].dtype === word ? part : graph.fromBits(part, initial[i].dtype);

  const states = initial.map(() => symbol(across, word));
  const items = elems.map(({ dtype }) => symbol(across, dtype));
  const parameters = [...states, ...items];
  let body = bodyOf(step([...states.map(unpack), ...items]).map(pack), parameters);
  const captured = parameters
    .slice(states.length + items.length)
    .map((node) => atEveryStep(node, shape, axis));
  let operands = [...elems, ...captured];
  if (operands.length > MAX_OPERANDS) {
    const packed = stacked(operands.map(graph.toBits));
    operands = operands.map((_, i) => partOf(packed, i));
    body = takingBits(body, states.length, operands.length);
  }
  const all = loop(body, stacked(initial.map(pack)), operands, axis, reverse);
  return initial.map((_, i) => unpack(partOf(all, i), i));
}
