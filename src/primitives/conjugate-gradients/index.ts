/**
 * Steps of conjugate gradients in float32, in one node: a step is so little work that the kernels and the planning of a composed one would
 * be most of its time. The inputs are the state, which is also the outputs, and then the splits, columns and values of the matrix's rows.
 *
 * The state is x, the residual, the direction, and a status of three floats: the weight, the goal, and the steps taken. The weight is one
 * over the residual's squared norm, or 0 once that is within the goal, or NaN after a breakdown. In both cases nothing changes any more.
 */

import type { Node } from '../../engine/graph/node.js';
import { siblingsOf, underlying } from '../../engine/graph/node.js';
import { write } from '../elementwise/kernel.js';
import type { Primitive } from '../primitive.js';
import { runSteps } from './cpu.js';
import { launchSteps } from './webgpu.js';

/** Takes up to `steps` steps on `size` unknowns. `matrix` has the positions of the splits, columns and values among the inputs. */
export interface StepsSpec {
  readonly steps: number;
  readonly size: number;
  readonly matrix: readonly number[];
}

const stateOf = ({ inputs }: Node): readonly Node[] => inputs.slice(0, 4);
const matrixOf = ({ inputs }: Node): readonly Node[] => inputs.slice(4);

const stepsPrimitive: Primitive<number, StepsSpec> = {
  name: 'conjugateGradients',
  key: String,
  cost: ({ params }) => params,
  fusion: {
    kind: 'algorithm',
    takesEpilogue: false,
    loads: (node) => stateOf(node).map((base) => [{ nodes: [base] }]),
    bases: stateOf,
    buffers: matrixOf,
  },
  kernels(node, newKernel) {
    const builder = newKernel();
    const spec = {
      steps: node.params,
      size: node.size,
      matrix: matrixOf(node).map((part) => builder.input(part)),
    };
    return [
      ...stateOf(node).map((base, i) => write(newKernel(), base, undefined, node.siblings?.[i])),
      builder.finish<StepsSpec>(stepsPrimitive, stepsPrimitive.name, spec),
    ];
  },
  webgpu: launchSteps,
  cpu: runSteps,
  accumulates: true,
  gradient: () => undefined,
};

/** The `state` after up to `steps` steps. The matrix must have an entry, and no row longer than `LONGEST_CG_ROW`. */
export const conjugateGradients = (steps: number, state: readonly Node[], matrix: readonly Node[]): Node[] =>
  siblingsOf(state, stepsPrimitive, steps, [...state, ...matrix.map(underlying)]);
