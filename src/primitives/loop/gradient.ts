import { replaced } from '../../engine/basics/lists.js';
import { collapsed } from '../../engine/basics/shape.js';
import type { Node } from '../../engine/graph/node.js';
import { constant } from '../constant/index.js';
import type { Calculus, Gradients, Pull } from '../primitive.js';
import type { Body, LoopParams } from './index.js';

/** Runs `body` on all steps at once. Returns the function from its results' gradients to those of its parameters. */
function pullbackOf(
  { instructions, results }: Body,
  parameters: readonly Node[],
  { addTo, apply, chain, filled, partialsOf }: Calculus,
) {
  const { shape } = parameters[0];
  const values: Node[] = [];
  for (const step of instructions) {
    if (step.kind === 'apply') values.push(apply(step.op, ...step.operands.map((i) => values[i])));
    else
      values.push(step.kind === 'literal' ? constant(step.value, step.dtype, shape) : parameters[step.index]);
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
    return parameters.map((_, i) => found[i] ?? filled(0, shape, 'float32'));
  };
}

/** The gradients of a loop's initial state and operands. */
export function loopGradient(
  { params, inputs: [initial, ...operands], y, g }: Pull<LoopParams>,
  calculus: Calculus,
): Gradients | undefined {
  const { body, axis, reverse } = params;
  if (body.instructions.some(({ dtype }) => dtype === 'float64')) return undefined;
  const { addTo, chain, concat, delayed, filled, firstStep, reshape, runLoop, stretch, throughLaterSteps } =
    calculus;
  const { shape } = operands[0];
  const count = body.results.length;
  const partsOf = (whole: Node): Node[] => body.results.map((_, i) => reshape(stretch(whole, 0, i), shape));
  const before = delayed(y, reshape(initial, collapsed(y.shape, [axis + 1])), axis + 1, reverse);
  const pull = pullbackOf(body, [...partsOf(before), ...operands], calculus);
  const own = partsOf(g);
  // The derivative of part `i` of a state by part `j` of the one before is at `i * count + j`.
  const slopes = own.flatMap((_, i) =>
    pull(own.map((_, j) => (i === j ? filled(1, shape, 'float32') : undefined))).slice(0, count),
  );
  const stepBack = (args: readonly Node[]): Node[] =>
    own.map((_, j) =>
      own.reduce((sum, _, i) => addTo(sum, chain(args[i], args[(i + 2) * count + j])), args[count + j]),
    );
  const totals =
    count === 1
      ? [throughLaterSteps(own[0], slopes[0], params, calculus)]
      : runLoop(
          stepBack,
          own.map(() => filled(0, replaced(shape, axis), 'float32')),
          [...own, ...slopes.map((slope) => delayed(slope, 0, axis, !reverse))],
          axis,
          !reverse,
        );
  const found = pull(totals);
  const starts = found
    .slice(0, count)
    .map((part) => reshape(firstStep(part, axis, reverse), replaced(initial.shape, 0, 1)));
  return [concat(starts, 0), ...found.slice(count)];
}
