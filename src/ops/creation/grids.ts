/** Points to evaluate a function at: grids, and logarithmic scales. */

import { finite, flag, integer, oneOf, options } from '../../engine/basics/arguments.js';
import type { DType } from '../../engine/basics/dtype.js';
import { wrongType } from '../../engine/basics/errors.js';
import { isList } from '../../engine/basics/host-values.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { alongAxis } from '../../primitives/index.js';
import { operandAndOptions, toNode } from '../operands.js';
import { tensor } from './creation.js';

/** The options of `meshgrid`. */
export interface MeshgridOptions {
  /** `'xy'` (the default) gives grids of shape `[y.size, x.size, …]`, and `'ij'` of `[x.size, y.size, …]`. */
  indexing?: 'xy' | 'ij';
}

/** Whether `x` could be the values of one matrix, which `meshgrid` takes as one vector. */
const isMatrix = (x: readonly unknown[]): boolean =>
  x.every((row) => isList(row) && row.length === (x[0] as ArrayLike<unknown>).length);

/**
 * Coordinate grids, as views: from two vectors as `meshgrid(x, y)`, or from any number as `meshgrid([x, y, z])`. Plain arrays
 * of equal length need the options after them, if only `{}`, as they would be one matrix.
 */
export const meshgrid = op(
  'meshgrid',
  (
    x?: TensorLike | readonly TensorLike[],
    y?: TensorLike | MeshgridOptions,
    settings?: MeshgridOptions,
  ): Tensor[] => {
    if (settings instanceof Tensor || isList(settings))
      throw wrongType(
        'it takes two vectors and then options. Pass three or more in a list, as meshgrid([x, y, z], {}).',
      );
    const [second, given] = operandAndOptions(y, settings);
    const indexing = oneOf('indexing', options(given, ['indexing']).indexing ?? 'xy', ['xy', 'ij']);
    const isMany =
      second === undefined &&
      Array.isArray(x) &&
      x.some((v) => v instanceof Tensor || isList(v)) &&
      (y !== undefined || !isMatrix(x));
    const vectors = (isMany ? x : [x, second]).filter((vector) => vector !== undefined).map(toNode);
    const axisOf = (i: number): number => (indexing === 'xy' && vectors.length > 1 && i < 2 ? 1 - i : i);
    const shape = vectors.map((_, axis) => vectors[axisOf(axis)].size);
    return vectors.map((vector, i) => new Tensor(alongAxis(vector, shape, axisOf(i))));
  },
);

/** The options of `logspace`. */
export interface LogspaceOptions {
  /** The default is 10. */
  base?: number;
  /** Whether the last exponent is `stop`, as by default, or one step short of it. */
  endpoint?: boolean;
  /** The default is float32. */
  dtype?: DType;
}

/** `base` to each of `num` evenly spaced powers from `start` to `stop`. They are worked out in doubles, on the host. */
export const logspace = op(
  'logspace',
  (start: number, stop: number, num: number = 50, settings?: LogspaceOptions): Tensor => {
    const { base = 10, endpoint = true, dtype } = options(settings, ['base', 'endpoint', 'dtype']);
    const span = finite('stop', stop) - finite('start', start);
    const steps = Math.max(integer('num', num, 0) - +flag('endpoint', endpoint), 1);
    finite('base', base);
    const powers = new Float64Array(num).map(
      (_, i) => base ** (i < steps ? start + (span * i) / steps : stop),
    );
    return tensor(powers, null, dtype);
  },
);
