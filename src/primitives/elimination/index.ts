/**
 * Gaussian elimination of a batch of float32 or float64 matrices: LU with partial pivoting, Cholesky, and the substitutions that solve
 * with them. It is a routine, so its shaders are the same whatever computes its inputs. Those are the matrices `[count, rows, columns]`, and
 * any right-hand sides `[count, rows, sides]`.
 */

import { rowMajor } from '../../engine/basics/layout.js';
import type { Shape } from '../../engine/basics/shape.js';
import type { Node } from '../../engine/graph/node.js';
import { siblingsOf } from '../../engine/graph/node.js';
import { makeNode } from '../constant/index.js';
import type { Fault, MatrixCheck } from '../matrix-faults.js';
import { matrixCheck } from '../matrix-faults.js';
import type { Calculus, Gradients, Primitive, Pull } from '../primitive.js';
import { viewPrimitive } from '../view/index.js';
import { runElimination } from './cpu.js';
import type { EliminationSpec, Task } from './spec.js';
import { LARGEST_SCATTERED_MATRIX } from './tuning.js';
import { launchElimination } from './webgpu.js';

interface EliminationParams extends MatrixCheck {
  readonly task: Task;
}

/** Whether `input` is a view that can be read where its source is stored. */
function isReadInPlace(input: Node): boolean {
  if (!input.is(viewPrimitive) || input.inputs[0].is(viewPrimitive)) return false;
  const { shape, strides } = input.params;
  return Math.abs(strides[2]) <= 1 || shape[2] === 1 || shape[1] * shape[2] <= LARGEST_SCATTERED_MATRIX;
}

const sourceOf = (input: Node): Node => (isReadInPlace(input) ? input.inputs[0] : input);

function gradient(
  { params: { task, fault }, inputs: [a, b], siblings = [], y, g }: Pull<EliminationParams>,
  { apply, broadcast, coordinates, matMul, reshape, transposed }: Calculus,
): Gradients | undefined {
  if (task === 'lu') return undefined;
  const solve = (how: Task, ...operands: Node[]): Node => eliminate(how, fault, ...operands)[0];
  const [row, column] = [1, 2].map((axis) => coordinates(a.shape, axis));
  if (task === 'det') {
    if (y === siblings[1]) return [];
    const scale = y === siblings[0] ? apply('mul', g, y) : g;
    return [apply('mul', broadcast(reshape(scale, [g.size, 1, 1]), a.shape), solve('solve', transposed(a)))];
  }
  if (task === 'cholesky') {
    // The symmetric gradient: L⁻ᵀ S L⁻¹ / 2, where S mirrors the lower triangle of Lᵀ G.
    const product = matMul(transposed(y), apply('where', apply('less', row, column), 0, g));
    const mirrored = apply('where', apply('less', row, column), transposed(product), product);
    const half = solve('upper', transposed(y), transposed(solve('upper', transposed(y), mirrored)));
    return [apply('mul', apply('add', half, transposed(half)), 0.25)];
  }
  const opposite = task === 'solve' ? task : task === 'lower' ? 'upper' : 'lower';
  const ofSides = b ? solve(opposite, transposed(a), g) : matMul(transposed(y), g);
  const whole = apply('neg', matMul(ofSides, transposed(y)));
  const isUnread = task === 'lower' ? apply('less', row, column) : apply('less', column, row);
  return [task === 'solve' ? whole : apply('where', isUnread, 0, whole), ofSides];
}

const eliminationPrimitive: Primitive<EliminationParams, EliminationSpec> = {
  name: 'elimination',
  key: ({ task }) => task,
  cost: ({ inputs }) => inputs[0].shape[1],
  needsNativeDoubles: true,
  fusion: {
    kind: 'algorithm',
    takesEpilogue: false,
    loads: () => [],
    buffers: ({ inputs }) => inputs.map(sourceOf),
  },
  kernels(node, newKernel) {
    const builder = newKernel();
    const { task } = node.params;
    const [a, b] = node.inputs.map((input) => ({
      ...(input.is(viewPrimitive) && isReadInPlace(input) ? input.params : rowMajor(input.shape)),
      input: builder.input(sourceOf(input)),
    }));
    const spec: EliminationSpec = { task, isDouble: node.dtype === 'float64', a, b };
    return [{ ...builder.finish(eliminationPrimitive, `elimination ${task}`, spec), checks: [node] }];
  },
  webgpu: launchElimination,
  cpu: runElimination,
  accumulates: true,
  gradient,
};

/** The outputs of `task`. For `lu` and `det`, the matrices must not be empty. */
export function eliminate(task: Task, fault: Fault, ...inputs: Node[]): Node[] {
  const [{ shape, dtype }] = inputs;
  const [count, rows, columns] = shape;
  const steps = Math.min(rows, columns);
  const params = { task, ...matrixCheck(fault, count) };
  const several = (...shapes: Shape[]): Node[] =>
    siblingsOf(
      shapes.map((own) => ({ shape: [count, ...own], dtype })),
      eliminationPrimitive,
      params,
      inputs,
    );
  if (task === 'lu') return several([rows, rows], [rows, steps], [steps, columns]);
  if (task === 'det') return several([], [], []);
  return [makeNode(eliminationPrimitive, params, inputs[inputs.length - 1].shape, dtype, inputs)];
}
