/**
 * What the decompositions have in common. Each takes `[count, rows, columns]` through a fused load, and gives one flat node with its
 * factors one after the other. So it can be composed from other primitives, and has one rule for its gradient.
 */
import type { Launch, ShaderFactory } from '../../engine/backends/webgpu/launch.js';
import { rowMajor } from '../../engine/basics/layout.js';
import type { Shape } from '../../engine/basics/shape.js';
import { sizeOf } from '../../engine/basics/shape.js';
import type { Node } from '../../engine/graph/node.js';
import { underlying } from '../../engine/graph/node.js';
import type { Program } from '../../engine/plan/program.js';
import { expanding } from '../composite.js';
import { concat } from '../concat/index.js';
import { makeNode } from '../constant/index.js';
import type { Fault, MatrixCheck } from '../matrix-faults.js';
import { matrixCheck } from '../matrix-faults.js';
import type { Calculus, Primitive } from '../primitive.js';
import { reshape, view } from '../view/index.js';
import { runDecomposition } from './cpu.js';
import type { SerialAlgorithm, Sizes } from './serial/machine.js';
import { REGISTER_TILE } from './tuning.js';

/** The lengths of a node, and its kernel's check. */
export interface DecomposeParams extends MatrixCheck {
  readonly sizes: Sizes;
}

/** Decomposes each matrix of `load` (groups: matrices, rows, columns). A kernel's name tells its `algorithm`. */
export interface DecomposeSpec {
  readonly load: Program;
  readonly sizes: Sizes;
  readonly algorithm: SerialAlgorithm;
}

/** One decomposition. */
export interface Method {
  readonly name: string;
  /** The shapes of the factors. */
  shapes(sizes: Sizes): Shape[];
  readonly serial: SerialAlgorithm;
  webgpu(spec: DecomposeSpec, factory: ShaderFactory): Launch[];
  /** How the factors are composed, if it has no kernels at these sizes. One may come in pieces. */
  compose?(params: DecomposeParams): ((x: Node) => Node[]) | undefined;
  /** The gradient of the input from the factors and theirs, if it has one. */
  gradient(
    x: Node,
    factors: Node[],
    gradients: Node[],
    params: DecomposeParams,
    calculus: Calculus,
  ): Node | undefined;
}

/** The factors of `x`, which has some rows and columns. See `Sizes` for the `width` and the `steps`. */
export type Decomposition = (x: Node, fault: Fault, width: number, steps?: number) => Node[];

/** Tiny matrices have one large shader, which is too slow to compile for each expression that they might come from. */
const isTiny = ({ shape }: Node): boolean => Math.max(shape[1], shape[2]) <= REGISTER_TILE;

const pack = (parts: readonly Node[]): Node =>
  concat(
    parts.map((part) => reshape(part, [part.size])),
    0,
  );

function unpack(flat: Node, shapes: readonly Shape[]): Node[] {
  let end = 0;
  return shapes.map((shape) => {
    end += sizeOf(shape);
    return view(flat, { ...rowMajor(shape), offset: end - sizeOf(shape) });
  });
}

/** Makes the primitive of a method, and returns its builder. */
export function decomposition({ name, shapes, serial, webgpu, compose, gradient }: Method): Decomposition {
  const primitive: Primitive<DecomposeParams, DecomposeSpec> = {
    name: 'decompose',
    key: ({ sizes }) => `${sizes.steps} ${sizes.width}`,
    cost: ({ params }) => params.sizes.steps,
    needsNativeDoubles: true,
    expansion(node) {
      const composed = compose?.(node.params);
      return composed && expanding((x) => pack(composed(x)));
    },
    fusion: {
      kind: 'algorithm',
      takesEpilogue: false,
      loads: ({ inputs }) => (isTiny(inputs[0]) ? [] : [[{ nodes: inputs }]]),
      buffers: ({ inputs }) => inputs.filter(isTiny).map(underlying),
    },
    kernels(node, newKernel) {
      const builder = newKernel();
      const [{ shape }] = node.inputs;
      // Axes of length 1 stay, so that a lone matrix has the shaders of a batch.
      const load = builder.load(node.inputs, {
        groups: shape.map((length) => [length]),
        walk: rowMajor(shape),
      });
      return [
        {
          ...builder.finish(primitive, name, { load, sizes: node.params.sizes, algorithm: serial }),
          checks: [node],
        },
      ];
    },
    webgpu: (spec, factory) => ({ launches: webgpu(spec, factory) }),
    cpu: runDecomposition,
    accumulates: true,
    gradient({ params, inputs: [x], y, g }, calculus) {
      const [factors, gradients] = [y, g].map((flat) => unpack(flat, shapes(params.sizes)));
      const pulled = gradient(x, factors, gradients, params, calculus);
      return pulled && [pulled];
    },
  };
  return (x, fault, width, steps = Math.min(x.shape[1], x.shape[2])) => {
    const [count, rows, columns] = x.shape;
    const sizes = { count, rows, columns, steps, width };
    const params = { sizes, ...matrixCheck(fault, count) };
    const size = shapes(sizes).reduce((sum, shape) => sum + sizeOf(shape), 0);
    return unpack(makeNode(primitive, params, [size], x.dtype, [x]), shapes(sizes));
  };
}
