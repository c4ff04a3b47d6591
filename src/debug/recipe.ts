/** The nodes that one op made, noted before evaluation wipes them, so that the CPU can compute them again. */
import type { TypedArray } from '../core/dtype.js';
import { broadcastLayout, rowMajor } from '../core/layout.js';
import { broadcastsTo, sameShape } from '../core/shape.js';
import { fromHost } from '../graph/build.js';
import { Node } from '../graph/node.js';
import { readNow } from '../runtime/execute.js';

function onlyBroadcasts({ primitive, inputs: [source], shape }: Node): boolean {
  if (primitive.kind !== 'view' || !broadcastsTo(source.shape, shape)) return false;
  const { strides } = broadcastLayout(rowMajor(source.shape), shape);
  return shape.every((length, axis) => length === 1 || strides[axis] === primitive.layout.strides[axis]);
}

/** How an op's results follow from its inputs. */
export class Recipe {
  /** The op's operands, then any other evaluated nodes that it reads. */
  readonly inputs: Node[];
  /** Whether each element of a result follows from the inputs at its own position. */
  readonly isElementwise: boolean;
  /** Whether it adds up many values, so that the order of the additions shows. */
  readonly accumulates: boolean;
  private readonly steps: [Node, Pick<Node, 'primitive' | 'inputs'>][] = [];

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
        this.steps.push([node, { ...node }]);
        for (const input of node.inputs) reached.add(input);
      }
    }
    this.steps.sort(([a], [b]) => a.id - b.id);
    this.inputs = [...inputs];
    this.accumulates = this.steps.some(([{ primitive }]) =>
      /reduce|sca|loop|matMul|segments|custom/.test(primitive.kind),
    );
    this.isElementwise =
      this.steps.every(([node]) => /map|constant/.test(node.primitive.kind) || onlyBroadcasts(node)) &&
      results.every(
        ({ shape }) =>
          sameShape(shape, results[0].shape) &&
          this.inputs.every((input) => broadcastsTo(input.shape, shape)),
      );
  }

  /** The results as the CPU computes them from the values of the inputs. A shader with no twin gives nothing. */
  replay(values: readonly TypedArray[]): (TypedArray | undefined)[] {
    const twins = new Map(this.inputs.map((node, i) => [node, fromHost(values[i], node.dtype, node.shape)]));
    const twinOf = (node: Node): Node => twins.get(node) as Node;
    for (const [node, { primitive, inputs }] of this.steps)
      twins.set(node, new Node(node.shape, node.dtype, primitive, inputs.map(twinOf)));
    return this.results.map(twinOf).map(readNow);
  }
}
