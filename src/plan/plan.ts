/** From the nodes that are asked for to the kernels that compute them. Planning does not change the graph. */

import { invalid } from '../core/errors.js';
import { flipAxis, rowMajor, sliceAxis } from '../core/layout.js';
import { otherAxes, upTo } from '../core/shape.js';
import { underlying } from '../graph/build.js';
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

/** The rows of `node` along `axis`, after any `leading` group. To reverse them, loads and stores run backwards. */
function rowsOf({ shape }: Node, axis: number, reverse = false, ...leading: number[][]): Space {
  const layout = reverse ? flipAxis(rowMajor(shape), axis) : rowMajor(shape);
  return spaceOf(layout, ...leading, otherAxes(shape, [axis, ...leading.flat()]), [axis]);
}

const matricesOf = ({ shape }: Node): Space =>
  spaceOf(rowMajor(shape), upTo(shape.length - 2), [shape.length - 2], [shape.length - 1]);

const tableOf = ({ shape }: Node): Space => spaceOf(rowMajor(shape), [0], otherAxes(shape, [0]));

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
      const space = rowsOf(core, axis, reverse);
      const initial = builder.program([first], wholeOf(first));
      const load = builder.program(rest, space);
      return [{ kind: 'scan', inputs, rule, initial, load, store: builder.store(node, space, core) }];
    }
    case 'scatter': {
      const load = builder.program(rest, wholeOf(rest[0]));
      return [write(first), { kind: 'scatter', inputs, mode: primitive.mode, load }];
    }
    case 'compact': {
      const ends = builder.program([first], wholeOf(first));
      return [{ kind: 'compact', inputs, ends, load: builder.program(rest, wholeOf(rest[0])) }];
    }
    case 'custom':
      return [write(first), { kind: 'custom', inputs: rest, call: primitive.call }];
    case 'loop': {
      const { body, axis, reverse } = primitive;
      const initial = builder.program([first], wholeOf(first));
      const load = builder.program(rest, rowsOf(rest[0], axis, reverse));
      const store = builder.store(node, rowsOf(core, axis + 1, reverse, [0]), core);
      return [{ kind: 'loop', inputs, body: { ...body, groups: [] }, initial, load, store }];
    }
    case 'sort': {
      const space = rowsOf(core, primitive.axis);
      const load = builder.program(core.inputs, space);
      return [{ kind: 'sort', inputs, bits: primitive.bits, load, store: builder.store(node, space, core) }];
    }
    case 'search': {
      const last = core.shape.length - 1;
      const [sorted, load] = core.inputs.map((input) => builder.program([input], rowsOf(input, last)));
      const store = builder.store(node, rowsOf(core, last), core);
      return [{ kind: 'search', inputs, right: primitive.right, sorted, load, store }];
    }
    case 'matMul': {
      const [left, right] = core.inputs.map((input) => builder.program([input], matricesOf(input)));
      return [{ kind: 'matMul', inputs, left, right, store: builder.store(node, matricesOf(core), core) }];
    }
    case 'segments': {
      const splits = builder.program([first], wholeOf(first));
      const load = builder.program(rest, tableOf(rest[0]));
      const store = builder.store(node, tableOf(core), core);
      return [{ kind: 'segments', inputs, combiner: primitive.combiner, splits, load, store }];
    }
    case 'concat': {
      if (rest.length === 0) return [write(first)];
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
  if (nodes.some((node) => node.isSymbolic)) {
    throw invalid('inside a function that is being traced, the arguments have no values to read.');
  }
  const { stored, hosts, fused } = fuse(new Set(nodes.filter((node) => !node.storage)), limits);
  const buffered = new Set(stored);
  const steps = stored.map((node): Step => {
    const isStored = (other: Node): boolean => other !== node && (!!other.storage || buffered.has(other));
    const kernels = node.size
      ? kernelsFor(node, hosts.get(node) ?? node, () => new ProgramBuilder(isStored))
      : [];
    const { kind } = node.primitive;
    const base = kind === 'scatter' || kind === 'custom' ? underlying(node.inputs[0]) : undefined;
    return { node, kernels, donor: base && isStored(base) ? base : undefined };
  });
  return { steps, fused };
}
