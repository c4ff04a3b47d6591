/** Primitives with no kernels of their own. The planner puts others in their place, once for each structure of graph. */

import type { Node } from '../engine/graph/node.js';
import type { Limits } from '../engine/plan/kernel.js';
import type { Expansion } from '../engine/plan/rules.js';
import { constantPrimitive } from './constant/index.js';
import { map } from './map/index.js';
import type { Differentiable, Primitive } from './primitive.js';

/** `compose` as the planner needs it: it sees no constant's value, and gives a new node. */
export const expanding =
  (compose: (...inputs: Node[]) => Node): Expansion =>
  (inputs) => {
    const result = compose(
      ...inputs.map((input) => (input.is(constantPrimitive) ? map('identity', input) : input)),
    );
    return inputs.some(({ id }) => id >= result.id) ? map('identity', result) : result;
  };

/** What a composite must say. */
export interface CompositeParts<Params>
  extends Pick<Primitive<Params>, 'name' | 'key' | 'cost' | 'accumulates' | 'gradient'> {
  /** The values of `node`, from the nodes that stand for its inputs. It may make no node from host values. */
  compose(node: Node<Params>, inputs: readonly Node[], limits: Limits): Node;
}

/** A composite primitive. */
export const composite = <Params>({ compose, ...parts }: CompositeParts<Params>): Differentiable<Params> => ({
  ...parts,
  expansion: (node, limits) => expanding((...inputs) => compose(node, inputs, limits)),
  fusion: { kind: 'algorithm', takesEpilogue: true, loads: () => [] },
  kernels: () => [],
});
