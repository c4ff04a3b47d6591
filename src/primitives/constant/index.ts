/** One value throughout. It has no inputs. */

import type { DType } from '../../engine/basics/dtype.js';
import { isFloat } from '../../engine/basics/dtype.js';
import type { Shape } from '../../engine/basics/shape.js';
import { sizeOf } from '../../engine/basics/shape.js';
import { Node } from '../../engine/graph/node.js';
import { runWrite } from '../elementwise/cpu.js';
import type { WriteSpec } from '../elementwise/kernel.js';
import { writeItself } from '../elementwise/kernel.js';
import { launchWrite } from '../elementwise/webgpu.js';
import type { Differentiable, Primitive } from '../primitive.js';

/** Zero is part of a plan, as a buffer command can write it. Any other value is taken anew by each call. */
export const constantPrimitive: Primitive<number, WriteSpec> = {
  name: 'constant',
  key: (value) => (Object.is(value, 0) ? '0' : ''),
  cost: () => 0,
  fusion: {
    kind: 'elementwise',
    isFree: () => true,
    emit: (node, builder) =>
      Object.is(node.params, 0)
        ? builder.emit({ kind: 'literal', dtype: node.dtype, value: 0 })
        : builder.emitScalar(node),
  },
  kernels: writeItself,
  webgpu: launchWrite,
  cpu: runWrite,
  accumulates: false,
  gradient: () => [],
};

/** One value throughout. It reaches a kernel as a uniform. */
export const constant = (value: number, dtype: DType, shape: Shape = []): Node =>
  new Node(shape, dtype, constantPrimitive, isFloat(dtype) ? Math.fround(value) : value + 0);

/** A node of `primitive`. An empty one is a constant, so no kernel ever has an empty output. */
export const makeNode = <Params>(
  primitive: Differentiable<Params>,
  params: Params,
  shape: Shape,
  dtype: DType,
  inputs: readonly Node[],
): Node =>
  sizeOf(shape) === 0 ? constant(0, dtype, shape) : new Node(shape, dtype, primitive, params, inputs);
