/** The matrix of an image's patches, or its transpose, times a matrix. The kernels are `matMul`'s, and load each patch from the image. */

import { rowMajor } from '../../engine/basics/layout.js';
import type { Shape } from '../../engine/basics/shape.js';
import { Node } from '../../engine/graph/node.js';
import { spaceOf } from '../../engine/plan/space.js';
import { runMatMul } from '../matmul/cpu.js';
import type { MatMulSpec } from '../matmul/index.js';
import { launchMatMul } from '../matmul/webgpu.js';
import type { Primitive } from '../primitive.js';
import type { Windows } from './sliding.js';
import { keyOf, patchLayout } from './sliding.js';

interface ProductParams extends Windows {
  readonly transposes: boolean;
}

const productPrimitive: Primitive<ProductParams, MatMulSpec> = {
  name: 'patchProduct',
  key: (params) => keyOf(params) + params.transposes,
  cost: () => 1,
  fusion: {
    kind: 'algorithm',
    takesEpilogue: true,
    loads: ({ inputs }) => [
      inputs.map((input, i) => ({ nodes: [input], visits: Infinity, skips: true, rowMajor: i === 0 })),
    ],
  },
  kernels(node, newKernel) {
    const { params, inputs } = node;
    // The padding is added only now, as the planner would store what is loaded so often.
    const [padded, patches] = patchLayout(inputs[0], params.sliding);
    const halves = [
      [0, 1, 2],
      [3, 4, 5],
    ];
    const matrixOf = ({ shape }: Node) => spaceOf(rowMajor(shape), [], halves[0], [3]);
    const builder = newKernel();
    const spec: MatMulSpec = {
      left: builder.load(
        [padded],
        spaceOf(patches, [], halves[+params.transposes], halves[+!params.transposes]),
      ),
      right: builder.load([inputs[1]], matrixOf(inputs[1])),
      store: builder.store(matrixOf(node)),
    };
    return [builder.finish(productPrimitive, productPrimitive.name, spec)];
  },
  webgpu: launchMatMul,
  cpu: runMatMul,
  accumulates: true,
  // Only the planner makes it.
  gradient: () => undefined,
};

/** The float32 product, of `shape`. It and the second input have their rows along three axes. */
export const patchProduct = (params: ProductParams, shape: Shape, inputs: readonly Node[]): Node =>
  new Node(shape, 'float32', productPrimitive, params, inputs);
