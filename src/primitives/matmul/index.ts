/** Matrix products. The inputs are `[…, m, k]` and `[…, k, n]`, with equal leading axes. */

import { rowMajor } from '../../engine/basics/layout.js';
import { inserted } from '../../engine/basics/lists.js';
import { upTo } from '../../engine/basics/shape.js';
import type { Node } from '../../engine/graph/node.js';
import type { Program, Store } from '../../engine/plan/program.js';
import type { Space } from '../../engine/plan/space.js';
import { spaceOf } from '../../engine/plan/space.js';
import { composite } from '../composite.js';
import { constant, makeNode } from '../constant/index.js';
import { map } from '../map/index.js';
import type { Primitive } from '../primitive.js';
import { eachManyTimes, noKey } from '../primitive.js';
import { reduce } from '../reduce/index.js';
import { broadcast, reshape } from '../view/index.js';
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

const cost = ({ inputs }: Node): number => inputs[0].shape.at(-1) as number;

const gradient: Primitive<undefined>['gradient'] = ({ inputs: [left, right], g }, { conj, transposed }) => [
  matMul(g, transposed(conj(right))),
  matMul(transposed(conj(left)), g),
];

const matMulPrimitive: Primitive<undefined, MatMulSpec> = {
  name: 'matMul',
  key: noKey,
  cost,
  fusion: { kind: 'algorithm', takesEpilogue: true, loads: eachManyTimes },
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
  gradient,
};

/** A vector would fill a quarter of each tile, and reuses nothing, so its product is a fused reduction. */
const vectorProductPrimitive = composite<undefined>({
  name: 'vectorProduct',
  key: noKey,
  cost,
  compose({ shape }, [left, right]) {
    const last = shape.length - 1;
    const terms = inserted(shape, last, left.shape[last]);
    const products = map(
      'mul',
      broadcast(reshape(left, [...left.shape, 1]), terms),
      broadcast(reshape(right, inserted(right.shape, last - 1, 1)), terms),
    );
    return reshape(terms[last] === 1 ? products : reduce('sum', products, [last]), shape);
  },
  accumulates: true,
  gradient,
});

/** The products of matrices that have equal leading axes. */
export function matMul(left: Node, right: Node): Node {
  const shape = left.shape.slice();
  const last = shape.length - 1;
  shape[last] = right.shape[last];
  if (left.size === 0) return constant(0, left.dtype, shape);
  const hasVector = Math.min(shape[last - 1], shape[last], left.shape[last]) === 1;
  return makeNode(hasVector ? vectorProductPrimitive : matMulPrimitive, undefined, shape, left.dtype, [
    left,
    right,
  ]);
}
