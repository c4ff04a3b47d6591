/** The nodes that one op made, noted before evaluation wipes them, so that the CPU can compute them again. */

import type { TypedArray } from '../../engine/basics/dtype.js';
import { broadcastLayout, rowMajor } from '../../engine/basics/layout.js';
import { broadcastsTo, sameShape } from '../../engine/basics/shape.js';
import type { Recipe } from '../../engine/graph/node.js';
import { fromHost, Node, recipeOf, siblingsOf } from '../../engine/graph/node.js';
import { readNow } from '../../engine/runtime/read.js';
import { constantPrimitive } from '../../primitives/constant/index.js';
import { mapPrimitive } from '../../primitives/map/basic.js';
import { primitiveOf } from '../../primitives/primitive.js';
import { viewPrimitive } from '../../primitives/view/index.js';

function onlyBroadcasts(node: Node): boolean {
  const {
    inputs: [source],
    shape,
  } = node;
  if (!node.is(viewPrimitive) || !broadcastsTo(source.shape, shape)) return false;
  const { strides } = broadcastLayout(rowMajor(source.shape), shape);
  return shape.every((length, axis) => length === 1 || strides[axis] === node.params.strides[axis]);
}

/** How an op's results follow from its inputs. */
export class Replay {
  /** The op's operands, then any other evaluated nodes that it reads. */
  readonly inputs: Node[];
  /** Whether each element of a result follows from the inputs at its own position. */
  readonly isElementwise: boolean;
  /** Whether it adds up many values, so that the order of the additions shows. */
  readonly accumulates: boolean;
  private readonly steps: [Node, Recipe][] = [];

  constructor(
    operands: readonly Node[],
    readonly results: readonly Node[],
  ) {
    const inputs = new Set(operands);
    const reached = new Set(results);
    for (const node of reached) {
      if (node.storage || inputs.has(node)) {
        inputs.add(node);
      } else {
        this.steps.push([node, recipeOf(node)]);
        for (const input of node.inputs) reached.add(input);
      }
    }
    this.steps.sort(([a], [b]) => a.id - b.id);
    this.inputs = [...inputs];
    this.accumulates = this.steps.some(([node]) => primitiveOf(node).accumulates);
    this.isElementwise =
      this.steps.every(
        ([node]) => node.is(mapPrimitive) || node.is(constantPrimitive) || onlyBroadcasts(node),
      ) &&
      results.every(
        ({ shape }) =>
          sameShape(shape, results[0].shape) &&
          this.inputs.every((input) => broadcastsTo(input.shape, shape)),
      );
  }

  /** The results as the CPU computes them from the values of the inputs. A shader with no `cpu` function gives nothing. */
  run(values: readonly TypedArray[]): (TypedArray | undefined)[] {
    const copies = new Map(this.inputs.map((node, i) => [node, fromHost(values[i], node.dtype, node.shape)]));
    const copyOf = (node: Node): Node => copies.get(node) as Node;
    for (const [node, { primitive, params, inputs, siblings }] of this.steps) {
      if (copies.has(node)) continue;
      const made = siblings
        ? siblingsOf(siblings, primitive, params, inputs.map(copyOf))
        : [new Node(node.shape, node.dtype, primitive, params, inputs.map(copyOf))];
      for (const [i, output] of (siblings ?? [node]).entries()) copies.set(output, made[i]);
    }
    return this.results.map(copyOf).map(readNow);
  }
}
