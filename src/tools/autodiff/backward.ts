/** The backward pass: from the result of a user's function, down its tape, to the inputs. */

import { inexactFor, isInexact, isIntegral } from '../../engine/basics/dtype.js';
import { type ArgumentError, invalid, show, wrongType } from '../../engine/basics/errors.js';
import { sameShape } from '../../engine/basics/shape.js';
import { Node } from '../../engine/graph/node.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { toNodeOf } from '../../ops/operands.js';
import * as calculus from '../../primitives/calculus.js';
import { addTo, filled } from '../../primitives/formulas.js';
import { cast } from '../../primitives/map/basic.js';
import type { Patch } from '../../primitives/primitive.js';
import { primitiveOf } from '../../primitives/primitive.js';
import { scatter } from '../../primitives/scatter/index.js';
import { noGradient, type Tape, withRule } from './tape.js';

/** Refuses anything but a function. */
export function checkFunction(f: unknown, name = 'f'): void {
  if (typeof f !== 'function') throw wrongType(`${name} must be a function, got ${show(f)}.`);
}

/** The node of what a user's function has returned. */
export function resultNode(result: unknown, rule = 'f must return a tensor'): Node {
  if (result instanceof Tensor) return result.node;
  const hint = result instanceof Promise ? ' It cannot be async: await what it needs beforehand.' : '';
  throw wrongType(`${rule}, got ${show(result)}.${hint}`);
}

function accumulate(total: Node | undefined, part: Node | Patch, { shape, dtype }: Node): Node {
  // The bits of a float have the gradient of that float.
  const type = inexactFor(dtype);
  if (part instanceof Node) return addTo(total, cast(part, type));
  const mode = part.distinct && !total ? 'setDistinct' : 'add';
  return scatter(mode, total ?? filled(0, shape, type), part.positions, part.updates);
}

/** Pulls `dy`, by default ones, back from `y`. Returns a look-up of each watched node's gradient, or why it has none. */
export function backward(
  { entries }: Tape,
  y: Node,
  dy?: TensorLike | null,
): (source: Node, name: string) => Tensor | ArgumentError {
  const seed = dy == null ? filled(1, y.shape, inexactFor(y.dtype)) : toNodeOf(dy, inexactFor(y.dtype));
  if (!sameShape(seed.shape, y.shape))
    throw invalid(`dy must have the shape ${show(y.shape)} that f returns, got ${show(seed.shape)}.`);
  const totals = new Map<Node, Node>(entries.get(y)?.flows ? [[y, seed]] : []);
  // Each node that `y` depends on. If it does so only through integers, with the op that made them.
  const blockers = new Map([[y, '']]);
  for (const [node, { op, inputs, rule }] of [...entries].reverse()) {
    const blocker = blockers.get(node);
    if (blocker === undefined) continue;
    const total = totals.get(node);
    const parts = !total
      ? []
      : typeof rule === 'function'
        ? rule(total)
        : primitiveOf(rule).gradient({ ...rule, y: node, g: total }, calculus);
    if (!parts) throw noGradient(op);
    inputs.forEach((input, i) => {
      const part = entries.get(input)?.flows && parts[i];
      if (part) totals.set(input, accumulate(totals.get(input), part, input));
      const makesIntegers = !total && isInexact(input.dtype) && isIntegral(node.dtype);
      if (blockers.get(input) !== '') blockers.set(input, makesIntegers ? op : blocker);
    });
  }
  return (source, name) => {
    const blocker = blockers.get(source);
    if (source.size && blocker !== '') {
      return invalid(
        blocker
          ? `${blocker} has no gradient here: the result depends on ${name} only through integers or bools that this op computes.`
          : `the result does not depend on ${name}. Compute it inside f, from ${name}.`,
      );
    }
    const gradient = totals.get(source) ?? filled(0, source.shape, source.dtype);
    // To an outer tape even a constant gradient depends on the input, so that its gradient is zero and no error.
    // The body of a scan has no tape, and would take the rule's marker for a stop.
    return new Tensor(gradient.isSymbolic ? gradient : withRule(gradient, [gradient, source], (g) => [g]));
  };
}
