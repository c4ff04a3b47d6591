/** Each element is its own row-major position. It has no inputs. */

import type { Shape } from '../../engine/basics/shape.js';
import type { Node } from '../../engine/graph/node.js';
import { makeNode } from '../constant/index.js';
import { runWrite } from '../elementwise/cpu.js';
import type { WriteSpec } from '../elementwise/kernel.js';
import { writeItself } from '../elementwise/kernel.js';
import { launchWrite } from '../elementwise/webgpu.js';
import type { Primitive } from '../primitive.js';
import { noKey } from '../primitive.js';
import { alongAxis } from '../view/index.js';

const iotaPrimitive: Primitive<undefined, WriteSpec> = {
  name: 'iota',
  key: noKey,
  cost: () => 0,
  fusion: {
    kind: 'elementwise',
    isFree: () => true,
    emit: ({ dtype }, builder, { address }) => builder.emit({ kind: 'position', dtype, address }),
  },
  kernels: writeItself,
  webgpu: launchWrite,
  cpu: runWrite,
  accumulates: false,
  gradient: () => [],
};

/** Each element's row-major position, as int32. */
export const iota = (shape: Shape): Node => makeNode(iotaPrimitive, undefined, shape, 'int32', []);

/** Each element's coordinate along one axis of `shape`, as int32. */
export const coordinates = (shape: Shape, axis: number): Node => alongAxis(iota([shape[axis]]), shape, axis);
