/** From the nodes that are asked for to the kernels that compute them. Planning does not change the graph. */
import { flipAxis, rowMajor, sliceAxis } from '../core/layout.js';
import { otherAxes, upTo } from '../core/shape.js';
import type { Node } from '../graph/node.js';
import { fuse } from './fusion.js';
import type { Kernel, Limits, Step } from './kernel.js';
import { ProgramBuilder, type Space, spaceOf } from './program-builder.js';

/** Steps in the order to run them, and the nodes that they compute without storing. */
export interface Plan {
  readonly steps: readonly Step[];
  readonly fused: readonly Node[];
}

const wholeOf = (node: Node, layout = rowMajor(node.shape)): Space =>
  spaceOf(layout, upTo(node.shape.length));

/** The kernels for `node`, whose algorithm is that of `core`: the node itself, or the one that hosts it. */
function kernelsFor(node: Node, core: Node, newBuilder: () => ProgramBuilder): Kernel[] {
  const write = (source: Node, target = rowMajor(source.shape)): Kernel => {
    const builder = newBuilder();
    const store = builder.store(source, wholeOf(source), undefined, wholeOf(source, target).walk);
    return { kind: 'map', inputs: builder.inputs, store };
  };
  const { primitive } = core;
  const [first, ...rest] = core.inputs;
  const builder = newBuilder();
  const { inputs } = builder;
  switch (primitive.kind) {
    case 'reduce': {
      const { reducer, axes } = primitive;
      const load = builder.program(
        [first],
        spaceOf(rowMajor(first.shape), otherAxes(first.shape, axes), axes),
      );
      return [{ kind: 'reduce', inputs, reducer, load, store: builder.store(node, wholeOf(node), core) }];
    }
    case 'scan': {
      const { rule, axis, reverse } = primitive;
      // A reverse scan is a forward scan whose loads and stores run backwards.
      const layout = reverse ? flipAxis(rowMajor(core.shape), axis) : rowMajor(core.shape);
      const space = spaceOf(layout, otherAxes(core.shape, [axis]), [axis]);
      const initial = builder.program([first], wholeOf(first));
      const load = builder.program(rest, space);
      return [{ kind: 'scan', inputs, rule, initial, load, store: builder.store(node, space, core) }];
    }
    case 'scatter': {
      const load = builder.program(rest, wholeOf(rest[0]));
      return [write(first), { kind: 'scatter', inputs, combiner: primitive.combiner, load }];
    }
    case 'concat': {
      let end = 0;
      return core.inputs.map((part) => {
        const length = part.shape[primitive.axis];
        end += length;
        return write(part, sliceAxis(rowMajor(core.shape), primitive.axis, end - length, length));
      });
    }
    default:
      return [write(node)];
  }
}

/** Plans the evaluation of `nodes`. */
export function plan(nodes: readonly Node[], limits: Limits): Plan {
  const { stored, hosts, fused } = fuse(new Set(nodes.filter((node) => !node.storage)), limits);
  const buffered = new Set(stored);
  const steps = stored.map((node): Step => {
    const isStored = (other: Node): boolean => other !== node && (!!other.storage || buffered.has(other));
    const kernels = node.size
      ? kernelsFor(node, hosts.get(node) ?? node, () => new ProgramBuilder(isStored))
      : [];
    return { node, kernels };
  });
  return { steps, fused };
}
