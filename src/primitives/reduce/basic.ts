/** Folds some axes of its one input. The node keeps them, with length 1. */

import type { DType } from '../../engine/basics/dtype.js';
import { rowMajor } from '../../engine/basics/layout.js';
import { collapsed, otherAxes, sizeOf } from '../../engine/basics/shape.js';
import { LONGEST_UNROLLED_REDUCTION } from '../../engine/basics/tuning.js';
import { Node } from '../../engine/graph/node.js';
import type { Program, Store } from '../../engine/plan/program.js';
import { spaceOf, wholeOf } from '../../engine/plan/space.js';
import { constant } from '../constant/index.js';
import { neutralValue } from '../folds.js';
import type { Primitive } from '../primitive.js';
import { runReduce } from './cpu.js';
import { unrolledRule } from './unrolled.js';
import { launchReduce } from './webgpu.js';

/**
 * How a reduction folds values. `squaredDeviation` is `Σx² - (Σx)² / n`, the second pass of a variance. The two means are of integers,
 * from their exact sum: as a float, and as the nearest integer.
 */
export type Reducer =
  'sum' | 'prod' | 'min' | 'max' | 'argMin' | 'argMax' | 'squaredDeviation' | 'integerMean' | 'nearestMean';

/** The dtypes of the totals that are not those of the values. */
const totalDTypes: Partial<Record<Reducer, DType>> = {
  argMin: 'int32',
  argMax: 'int32',
  integerMean: 'float32',
};

/** The reducer, and the axes in ascending order. */
export interface ReduceParams {
  readonly reducer: Reducer;
  readonly axes: readonly number[];
  /**
   * Whether the CPU may add a few terms at a time in single precision. Products and exponentials bring a rounding error each, so a few
   * more change little. Any other value may be exact, and large ones may cancel.
   */
  readonly inFloats: boolean;
}

/** Folds `load` (groups: outputs, steps) over its steps, and passes each total to `store`. */
export interface ReduceSpec {
  readonly reducer: Reducer;
  /** The dtype of the totals. */
  readonly dtype: DType;
  /** Whether the steps are few, and not along the first axis, whose length tends to change from call to call. */
  readonly hasShortRows: boolean;
  readonly inFloats: boolean;
  readonly load: Program;
  readonly store: Store;
}

const reducePrimitive: Primitive<ReduceParams, ReduceSpec> = {
  name: 'reduce',
  key: ({ reducer, axes, inFloats }) => (inFloats ? '' : reducer) + (axes.length === 1 ? axes[0] : axes),
  cost: ({ inputs, size }) => inputs[0].size / size,
  fusion: {
    kind: 'algorithm',
    takesEpilogue: true,
    loads: ({ inputs }) => [[{ nodes: inputs }]],
    unrolled: unrolledRule,
  },
  kernels(node, newKernel) {
    const {
      params: { reducer, axes, inFloats },
      inputs,
      dtype,
    } = node;
    const { shape } = inputs[0];
    const builder = newKernel();
    const load = builder.load(inputs, spaceOf(rowMajor(shape), otherAxes(shape, axes), axes));
    const hasShortRows = axes[0] > 0 && sizeOf(load.groups[1]) <= LONGEST_UNROLLED_REDUCTION;
    const spec: ReduceSpec = {
      reducer,
      dtype,
      hasShortRows,
      inFloats,
      load,
      store: builder.store(wholeOf(node)),
    };
    return [builder.finish(reducePrimitive, `reduce ${reducer}`, spec)];
  },
  webgpu: launchReduce,
  cpu: runReduce,
  accumulates: true,
  gradient: (pull, calculus) => calculus.reduceGradient(pull, calculus),
};

/** `reduce`, for the reducers that need nothing more in a bundle. */
export function reducePlainly(reducer: 'sum' | 'min' | 'max', source: Node, axes: readonly number[]): Node {
  const shape = collapsed(source.shape, axes);
  const dtype = totalDTypes[reducer] ?? source.dtype;
  if (source.size === 0) return constant(neutralValue(reducer, dtype), dtype, shape);
  const sorted = axes.length > 1 ? axes.slice().sort((a, b) => a - b) : axes;
  const inFloats =
    reducer === 'sum' && dtype === 'float32' && (source.params === 'mul' || source.params === 'exp');
  return new Node(shape, dtype, reducePrimitive, { reducer, axes: sorted, inFloats }, [source]);
}
