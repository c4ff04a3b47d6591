/**
 * A record of the nodes that depend on the inputs of a gradient. The graph cannot serve as one, since a node forgets its
 * recipe when it is evaluated, which may happen in the middle of the user's function.
 */

import { isInexact, isIntegral } from '../../engine/basics/dtype.js';
import { type ArgumentError, invalid, wrongType } from '../../engine/basics/errors.js';
import type { Recipe } from '../../engine/graph/node.js';
import { type Node, nodeWatcher, recipeOf, release, retain } from '../../engine/graph/node.js';
import { nodesIn } from '../../engine/tensor/handle.js';
import { callBack, currentOp, type OpWatcher, opWatchers } from '../../engine/tensor/op.js';
import { type GradientRefusal, refusals } from '../../ops/math/stop-gradient.js';
import { constantPrimitive } from '../../primitives/constant/index.js';
import { mapPrimitive } from '../../primitives/map/basic.js';
import { map } from '../../primitives/map/index.js';
import { partialsOf } from '../../primitives/map/partials.js';

/** From the gradient of a node, those of its inputs. */
type Pullback = (gradient: Node) => Node[];

/** How a node was made. */
interface Entry {
  /** The op that the user called. */
  readonly op: string;
  readonly inputs: readonly Node[];
  readonly rule: Recipe | Pullback;
  /** Whether a gradient can flow from the node to an input of the tape. */
  readonly flows: boolean;
}

/** The tapes that are recording, outermost first. An outer one records the backward pass of an inner one. */
export const tapes = new Set<Tape>();

const nothing: Pullback = () => [];

/** Only a map makes integers of floats: other uint32 nodes with an input that flows hold the bits of floats. */
const passesGradient = (node: Node, rule: Entry['rule']): boolean =>
  typeof rule !== 'function' && node.is(mapPrimitive)
    ? !!partialsOf(node.params, node)
    : isInexact(node.dtype) || node.dtype === 'uint32';

function see(node: Node): void {
  for (const tape of tapes) tape.note(node, node.inputs, recipeOf(node));
}

/** The error for a gradient that reaches an op which has none. */
export const noGradient = (op: string, condition = ''): ArgumentError =>
  invalid(
    `${op} has no gradient${condition}. Give it one with customGrad, or leave it out with stopGradient.`,
  );

const refuse: GradientRefusal = (value, inputs, condition) => {
  const flows = [...tapes].some(({ entries }) => inputs.some((input) => entries.get(input)?.flows));
  if (!flows || value.isSymbolic || !isInexact(value.dtype)) return value;
  const op = currentOp();
  return withRule(value, [value, ...inputs], () => {
    throw noGradient(op, condition);
  });
};

/** The record for one gradient. It keeps its nodes alive until it is closed. */
export class Tape {
  /** Each node comes after its inputs. */
  readonly entries = new Map<Node, Entry>();
  private readonly held: Node[] = [];

  /** A stand-in for `x` to take the gradient by. Views and constants fold into their users, but this does not. */
  watch(x: Node): Node {
    if (isIntegral(x.dtype))
      throw wrongType(`a gradient needs float inputs, got ${x.dtype}. Use x.cast('float32').`);
    const source = map('identity', x);
    this.add(source, [x], nothing, true);
    return source;
  }

  /** Records `node`, if it depends on an input of the tape. */
  note(node: Node, inputs: readonly Node[], rule: Entry['rule']): void {
    const known = inputs.flatMap((input) => this.entries.get(input) ?? []);
    if (known.length)
      this.add(node, inputs, rule, known.some(({ flows }) => flows) && passesGradient(node, rule));
  }

  /** Calls a user's function, and records what it does. */
  record<T>(fn: () => T): T {
    // Constants fold and so leave no trace, but zerosLike or an empty slice still counts as a use of its argument.
    const noteUse: OpWatcher = (_, args, result) => {
      for (const node of nodesIn(result)) {
        const used = this.entries.has(node) ? [] : nodesIn(args);
        if ([node, ...used].some((each) => each.is(constantPrimitive))) this.note(node, used, nothing);
      }
    };
    tapes.add(this);
    opWatchers.add(noteUse);
    nodeWatcher.see = see;
    refusals.mark = refuse;
    try {
      return callBack(fn);
    } finally {
      tapes.delete(this);
      opWatchers.delete(noteUse);
      if (!tapes.size) nodeWatcher.see = undefined;
    }
  }

  /** Lets go of the nodes. */
  close(): void {
    this.held.forEach(release);
  }

  private add(node: Node, inputs: readonly Node[], rule: Entry['rule'], flows: boolean): void {
    for (const each of [node, ...inputs]) this.held.push(retain(each));
    this.entries.set(node, { op: currentOp(), inputs, rule, flows });
  }
}

/** The values of `value`, in a node that each tape takes to come from `inputs` by `rule`. */
export function withRule(value: Node, inputs: readonly Node[], rule: Pullback): Node {
  if (!tapes.size) return value;
  const node = map('stop', value);
  for (const tape of tapes) tape.note(node, inputs, rule);
  return node;
}
