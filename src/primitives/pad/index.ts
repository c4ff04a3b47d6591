/** Its first input, surrounded by its second. The params say how many entries come before the first along each axis. */

import type { DType } from '../../engine/basics/dtype.js';
import { reach, stridesOf } from '../../engine/basics/layout.js';
import type { Shape } from '../../engine/basics/shape.js';
import { sameShape } from '../../engine/basics/shape.js';
import { MAX_OVERHANG } from '../../engine/basics/tuning.js';
import type { Node } from '../../engine/graph/node.js';
import type { ScalarOpName } from '../../engine/graph/scalar-ops.js';
import type { KernelBuilder, Place } from '../../engine/plan/kernel-builder.js';
import { dtypeAt } from '../../engine/plan/kernel-builder.js';
import type { Address } from '../../engine/plan/program.js';
import { makeNode } from '../constant/index.js';
import { runWrite } from '../elementwise/cpu.js';
import type { WriteSpec } from '../elementwise/kernel.js';
import { writeItself } from '../elementwise/kernel.js';
import { launchWrite } from '../elementwise/webgpu.js';
import type { Primitive } from '../primitive.js';
import { broadcast, view } from '../view/index.js';

/**
 * Only the axes along which `place` can reach the border are tested. A buffer is loaded as if there were no border, so that neighbours
 * stay neighbours, and what lies beyond is replaced afterwards. Anything else has its coordinates clamped.
 */
function emitPadded(node: Node<Shape>, builder: KernelBuilder, place: Place): number {
  const { params: before, shape, inputs } = node;
  const [source, filler] = inputs;
  const strides = stridesOf(source.shape);
  const lookups: Address['terms'][number][] = [];
  const tests: number[] = [];
  const literal = (value: number, type: DType): number =>
    builder.emit({ kind: 'literal', dtype: type, value });
  const apply = (op: ScalarOpName, type: DType, ...operands: number[]): number =>
    builder.emit({ kind: 'apply', dtype: type, op, operands });
  let offset = 0;
  source.shape.forEach((length, axis) => {
    if (length === shape[axis]) return;
    const along = { shape, strides: shape.map((_, other) => +(other === axis)), offset: -before[axis] };
    const address = builder.through(place.address, along, shape[axis]);
    const [low, high] = reach(address);
    if (address.terms.length || low < 0 || high >= length) {
      // Without its sign, a coordinate before the start is past the end.
      const coordinate = apply(
        'uint32',
        'uint32',
        builder.emit({ kind: 'position', dtype: 'int32', address }),
      );
      tests.push(apply('less', 'bool', coordinate, literal(length, 'uint32')));
      if (!builder.hasBuffer(source) || (shape[axis] - length) * strides[axis] > MAX_OVERHANG) {
        const value = apply('minimum', 'uint32', coordinate, literal(length - 1, 'uint32'));
        lookups.push({ value, stride: strides[axis], bound: length });
        strides[axis] = 0;
      }
    }
    offset -= before[axis] * strides[axis];
  });
  const value = builder.valueThrough(source, place, { shape, strides, offset }, lookups);
  if (tests.length === 0) return value;
  const isInside = tests.reduce((all, test) => apply('logicalAnd', 'bool', all, test));
  return apply('where', dtypeAt(node, place), isInside, value, builder.value(filler, place));
}

const padPrimitive: Primitive<Shape, WriteSpec> = {
  name: 'pad',
  key: String,
  cost: () => 3,
  fusion: {
    kind: 'elementwise',
    reads: (_, input) => (input === 0 ? 'any' : 'own'),
    onlyMoves: true,
    emit: emitPadded,
  },
  kernels: writeItself,
  webgpu: launchWrite,
  cpu: runWrite,
  accumulates: false,
  gradient({ params: before, inputs: [{ shape }], g }) {
    const strides = stridesOf(g.shape);
    return [
      view(g, {
        shape,
        strides,
        offset: before.reduce((sum, count, axis) => sum + count * strides[axis], 0),
      }),
    ];
  },
};

/** `source` after `before` entries of each axis of `shape`, and the scalar `filler` everywhere else. */
export function pad(source: Node, before: Shape, shape: Shape, filler: Node): Node {
  if (source.size === 0) return broadcast(filler, shape);
  if (sameShape(source.shape, shape)) return source;
  return makeNode(padPrimitive, before, shape, source.dtype, [source, broadcast(filler, shape)]);
}
