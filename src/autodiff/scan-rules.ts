/**
 * The gradients of scans and loops. All the states are known, so the derivatives of every step are elementwise. What is
 * left is a linear recurrence that runs the other way, for how much each state matters through those after it.
 */
import { collapsed, replaced } from '../core/shape.js';
import * as graph from '../graph/build.js';
import type { Node } from '../graph/node.js';
import { type Body, joinOps, type Primitive } from '../graph/primitive.js';
import { runLoop } from '../scans/loop.js';
import { addTo, apply, chain, delayed, recurrence, spread, stretch, type Term } from './formulas.js';
import { type Partials, partialsOf } from './partials.js';

const firstStep = (x: Node, axis: number, reverse: boolean): Node =>
  stretch(x, axis, reverse ? x.shape[axis] - 1 : 0);

/** The whole gradient of each state, from its own, `g`, and each step's derivative by the state before it. */
function throughLaterSteps(g: Node, slope: Term, axis: number, reverse: boolean): Node {
  if (slope === 1)
    return graph.scan({ scanner: 'sum', exclusive: false }, spread(0, []), [g], axis, !reverse);
  return recurrence(
    delayed(graph.cast(spread(slope, g.shape), 'float32'), 0, axis, !reverse),
    g,
    axis,
    !reverse,
  );
}

/** The gradients of a scan's initial state and operands. */
export function scanGradients(
  { rule: { scanner, exclusive }, axis, reverse }: Primitive & { kind: 'scan' },
  [initial, x]: readonly Node[],
  y: Node,
  g: Node,
): Node[] {
  const before = exclusive ? y : delayed(y, initial, axis, reverse);
  const slopes =
    scanner === 'affine' ? [x, before, 1] : (partialsOf(joinOps[scanner], y) as Partials)([before, x], y);
  const total = throughLaterSteps(exclusive ? delayed(g, 0, axis, !reverse) : g, slopes[0], axis, reverse);
  const [ofState, ...ofOperands] = slopes.map((slope) => chain(total, slope));
  return [firstStep(addTo(exclusive ? g : undefined, ofState), axis, reverse), ...ofOperands];
}

/** Runs `body` on all steps at once. Returns the function from its results' gradients to those of its parameters. */
function pullbackOf({ instructions, results }: Body, parameters: readonly Node[]) {
  const { shape } = parameters[0];
  const values: Node[] = [];
  for (const step of instructions) {
    if (step.kind === 'apply') values.push(apply(step.op, ...step.operands.map((i) => values[i])));
    else
      values.push(
        step.kind === 'constant' ? graph.constant(step.value, step.dtype, shape) : parameters[step.index],
      );
  }
  return (seeds: readonly (Node | undefined)[]): Node[] => {
    const totals: (Node | undefined)[] = [];
    const found: (Node | undefined)[] = [];
    results.forEach((result, i) => {
      if (seeds[i]) totals[result] = addTo(totals[result], seeds[i]);
    });
    for (let i = values.length; i--; ) {
      const [step, total] = [instructions[i], totals[i]];
      if (total && step.kind === 'parameter') found[step.index] = addTo(found[step.index], total);
      if (!total || step.kind !== 'apply') continue;
      const operands = step.operands.map((operand) => values[operand]);
      const slopes = partialsOf(step.op, values[i])?.(operands, values[i]) ?? [];
      step.operands.forEach((operand, j) => {
        if (slopes[j]) totals[operand] = addTo(totals[operand], chain(total, slopes[j]));
      });
    }
    return parameters.map((_, i) => found[i] ?? spread(0, shape));
  };
}

/** The gradients of a loop's initial state and operands. */
export function loopGradients(
  { body, axis, reverse }: Primitive & { kind: 'loop' },
  [initial, ...operands]: readonly Node[],
  y: Node,
  g: Node,
): Node[] {
  const { shape } = operands[0];
  const count = body.results.length;
  const partsOf = (whole: Node): Node[] =>
    body.results.map((_, i) => graph.reshape(stretch(whole, 0, i), shape));
  const before = delayed(y, graph.reshape(initial, collapsed(y.shape, [axis + 1])), axis + 1, reverse);
  const pull = pullbackOf(body, [...partsOf(before), ...operands]);
  const own = partsOf(g);
  // The derivative of part `i` of a state by part `j` of the one before is at `i * count + j`.
  const slopes = own.flatMap((_, i) =>
    pull(own.map((_, j) => (i === j ? spread(1, shape) : undefined))).slice(0, count),
  );
  const stepBack = (args: readonly Node[]): Node[] =>
    own.map((_, j) =>
      own.reduce((sum, _, i) => addTo(sum, chain(args[i], args[(i + 2) * count + j])), args[count + j]),
    );
  const totals =
    count === 1
      ? [throughLaterSteps(own[0], slopes[0], axis, reverse)]
      : runLoop(
          stepBack,
          own.map(() => spread(0, replaced(shape, axis))),
          [...own, ...slopes.map((slope) => delayed(slope, 0, axis, !reverse))],
          axis,
          !reverse,
        );
  const found = pull(totals);
  const starts = found
    .slice(0, count)
    .map((part) => graph.reshape(firstStep(part, axis, reverse), replaced(initial.shape, 0, 1)));
  return [graph.concat(starts, 0), ...found.slice(count)];
}
