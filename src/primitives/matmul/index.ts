/** Matrix products. The inputs are `[…, m, k]` and `[…, k, n]`, with equal leading axes. */

import { rowMajor } from '../../engine/basics/layout.js';
import { upTo } from '../../engine/basics/shape.js';
import type { Node } from '../../engine/graph/node.js';
import type { Program, Store } from '../../engine/plan/program.js';
import type { Space } from '../../engine/plan/space.js';
import { spaceOf } from '../../engine/plan/space.js';
import { constant, makeNode } from '../constant/index.js';
import type { Primitive } from '../primitive.js';
import { noKey } from '../primitive.js';
import { runMatMul } from './cpu.js';
import { launchMatMul } from './webgpu.js';

/** Multiplies `left` (groups: batch, rows, steps) by `right` (batch, steps, columns). */
export interface MatMulSpec {
  readonly left: Program;
  readonly right: Program;
  readonly store: Store;
}

const matricesOf = ({ shape }: Node): Space =>
  spaceOf(rowMajor(shape), upTo(shape.length - 2), [shape.length - 2], [shape.length - 1]);

const matMulPrimitive: Primitive<undefined, MatMulSpec> = {
  name: 'matMul',
  key: noKey,
  cost: ({ inputs }) => inputs[0].shape.at(-1) as number,
  fusion: {
    kind: 'algorithm',
    takesEpilogue: true,
    loads: ({ inputs }) => [inputs.map((input) => ({ nodes: [input], visits: Infinity }))],
  },
  kernels(node, newKernel) {
    const builder = newKernel();
    const [left, right] = node.inputs.map((input) => builder.load([input], matricesOf(input)));
    return [
      builder.finish<MatMulSpec>(matMulPrimitive, 'matMul', {
        left,
        right,
        store: builder.store(matricesOf(node)),
      }),
    ];
  },
  webgpu: launchMatMul,
  cpu: runMatMul,
  accumulates: true,
  gradient: ({ inputs: [left, right], g }, { conj, transposed }) => [
    matMul(g, transposed(conj(right))),
    matMul(transposed(conj(left)), g),
  ],
};

/** The products of matrices that have equal leading axes. */
export function matMul(left: Node, right: Node): Node {
  const shape = [...left.shape.slice(0, -1), ...right.shape.slice(-1)];
  return left.size === 0
    ? constant(0, left.dtype, shape)
    : makeNode(matMulPrimitive, undefined, shape, left.dtype, [left, right]);
}
