/** One value throughout. It has no inputs. */

import type { DType } from '../../engine/basics/dtype.js';
import { isExtended } from '../../engine/basics/dtype.js';
import type { Shape } from '../../engine/basics/shape.js';
import { sizeOf } from '../../engine/basics/shape.js';
import { encode } from '../../engine/basics/words.js';
import { Node } from '../../engine/graph/node.js';
import { dtypeAt } from '../../engine/plan/kernel-builder.js';
import { runWrite } from '../elementwise/cpu.js';
import type { WriteSpec } from '../elementwise/kernel.js';
import { writeItself } from '../elementwise/kernel.js';
import { launchWrite } from '../elementwise/webgpu.js';
import type { Differentiable, Primitive } from '../primitive.js';

/** A number, or the words of a value of an extended dtype. */
export type Constant = number | readonly number[];

/** Zero is part of a plan, as a buffer command can write it. Any other value is taken anew by each call. */
export const constantPrimitive: Primitive<Constant, WriteSpec> = {
  name: 'constant',
  key: (value) => (Object.is(value, 0) ? '0' : ''),
  cost: () => 0,
  fusion: {
    kind: 'elementwise',
    isFree: () => true,
    emit: (node, builder, place) =>
      Object.is(node.params, 0)
        ? builder.emit({ kind: 'literal', dtype: dtypeAt(node, place), value: 0 })
        : builder.emitScalar(node, place),
  },
  kernels: writeItself,
  webgpu: launchWrite,
  cpu: runWrite,
  accumulates: false,
  gradient: () => [],
};

function stored(value: number, dtype: DType): Constant {
  if (dtype === 'float32') return Math.fround(value);
  return isExtended(dtype) && !Object.is(value, 0) ? [...encode([value], dtype)] : value + 0;
}

/** One value throughout. It reaches a kernel as a uniform. */
export const constant = (value: Constant, dtype: DType, shape: Shape = []): Node =>
  new Node(shape, dtype, constantPrimitive, typeof value === 'number' ? stored(value, dtype) : value);

/** A node of `primitive`. An empty one is a constant, so no kernel ever has an empty output. */
export const makeNode = <Params>(
  primitive: Differentiable<Params>,
  params: Params,
  shape: Shape,
  dtype: DType,
  inputs: readonly Node[],
): Node =>
  sizeOf(shape) === 0 ? constant(0, dtype, shape) : new Node(shape, dtype, primitive, params, inputs);
