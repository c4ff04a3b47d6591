/** One rule for each primitive. The rules are made of primitives, so gradients have gradients. */
import * as graph from '../graph/build.js';
import type { Node } from '../graph/node.js';
import type { Primitive } from '../graph/primitive.js';
import { positionsOf } from '../indexing/selection.js';
import { apply, chain, spread, stretch, transposed } from './formulas.js';
import { type Gradients, scatterGradients, segmentsGradient, viewGradient } from './indexing-rules.js';
import { partialsOf } from './partials.js';
import { loopGradients, scanGradients } from './scan-rules.js';

/** For each element, the product of the others along `axes`: those before it times those after, with no division. */
function productOfOthers(x: Node, [axis, ...rest]: readonly number[]): Node {
  if (axis === undefined) return spread(1, x.shape);
  const [before, after] = [false, true].map((reverse) =>
    graph.scan({ scanner: 'prod', exclusive: true }, spread(1, []), [x], axis, reverse),
  );
  return chain(chain(before, after), spread(productOfOthers(graph.reduce('prod', x, [axis]), rest), x.shape));
}

function reduceGradient({ reducer, axes }: Primitive & { kind: 'reduce' }, x: Node, y: Node, g: Node): Node {
  const each = spread(g, x.shape);
  if (reducer === 'sum') return each;
  if (reducer === 'prod') return chain(each, productOfOthers(x, axes));
  // As in TensorFlow.js, each of equal extremes gets the whole gradient.
  if (reducer !== 'spread') return chain(each, apply('equal', x, spread(y, x.shape)));
  const mean = apply('div', graph.reduce('sum', x, axes), x.size / y.size);
  return chain(each, apply('mul', apply('sub', x, spread(mean, x.shape)), 2));
}

/** The gradients of the inputs of `y`, given its own, `g`. Nothing if the primitive has no rule. */
export function gradientsOf(
  primitive: Primitive,
  inputs: readonly Node[],
  y: Node,
  g: Node,
): Gradients | undefined {
  const [first, second] = inputs;
  switch (primitive.kind) {
    case 'map':
      return partialsOf(primitive.op, y)?.(inputs, y).map((slope) => (slope ? chain(g, slope) : undefined));
    case 'view':
      return [viewGradient(primitive.layout, first, g)];
    case 'gather': {
      const lookups = primitive.lookups.map((lookup, i) => ({ ...lookup, indices: inputs[i + 1] }));
      return [{ positions: positionsOf({ layout: primitive.layout, lookups }), updates: g }];
    }
    case 'reduce':
      return [reduceGradient(primitive, first, y, g)];
    case 'scan':
      return scanGradients(primitive, inputs, y, g);
    case 'loop':
      return loopGradients(primitive, inputs, y, g);
    case 'scatter':
      return scatterGradients(primitive.mode, inputs, y, g);
    case 'segments':
      return [undefined, segmentsGradient(primitive.combiner, inputs, y, g)];
    case 'sort': {
      const positions = graph.sort(first, graph.iota(y.shape), primitive.axis, primitive.bits);
      return [undefined, { positions, updates: g, distinct: true }];
    }
    case 'matMul':
      return [graph.matMul(g, transposed(second)), graph.matMul(transposed(first), g)];
    case 'concat': {
      if (!second) return [g];
      const { axis } = primitive;
      let end = 0;
      return inputs.map(({ shape }) => {
        end += shape[axis];
        return stretch(g, axis, end - shape[axis], shape[axis]);
      });
    }
    default:
      return undefined;
  }
}
