/** Between coordinates, flat positions and index grids. */

import { invalid, show } from '../../engine/basics/errors.js';
import { stridesOf } from '../../engine/basics/layout.js';
import { checkShape, type Shape } from '../../engine/basics/shape.js';
import { checkSize } from '../../engine/graph/node.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import * as graph from '../../primitives/index.js';
import { clone } from '../creation/creation.js';
import { mul, sub } from '../math/arithmetic.js';
import { inCommonShape, toNodeOf } from '../operands.js';
import { reshape, unstack } from '../shapes/views.js';
import { axisBound, inBounds, toIndices } from './indices.js';
import { parseItems } from './items.js';

/** Index vectors shaped so that together, in `at`, they select every combination. A JS boolean list gives its true positions. */
export const ix = op('ix', (...lists: TensorLike[]): Tensor[] =>
  lists.map((list, axis) => {
    const [item] = typeof list === 'object' && !(list instanceof Tensor) ? parseItems([list]) : [];
    const { shape } = item?.kind === 'mask' ? item : toIndices(list);
    if (shape.length !== 1)
      throw invalid(`each list must be a vector, but list ${axis} has shape ${show(shape)}.`);
    const vector = new Tensor(
      item?.kind === 'mask' ? item.positions : list instanceof Tensor ? list.node : toNodeOf(list, 'int32'),
    );
    return reshape(
      vector,
      lists.map((_, other) => (other === axis ? vector.size : 1)),
    );
  }),
);

/** The row-major position in `shape` of each set of coordinates. As in NumPy, a negative coordinate is an error. */
export const ravelMultiIndex = op(
  'ravelMultiIndex',
  (coordinates: readonly TensorLike[] | Tensor, shape: Shape): Tensor => {
    const lengths = checkShape(shape);
    checkSize(lengths, 'int32');
    const list = coordinates instanceof Tensor ? unstack(coordinates) : coordinates;
    if (list?.length !== lengths.length || lengths.length === 0) {
      throw invalid(
        `expected a list with coordinates for each axis of shape ${show(lengths)}, got ${show(list)}.`,
      );
    }
    const columns = list.map((column, axis) =>
      inBounds(toIndices(column, 'coordinates'), axisBound(lengths, axis, false)),
    );
    const strides = stridesOf(lengths);
    const lookups = inCommonShape(columns, 'coordinates of shapes').map((indices, axis) => ({
      indices,
      stride: strides[axis],
      bound: lengths[axis],
    }));
    return new Tensor(graph.displacement(lookups));
  },
);

/** The coordinates in `shape` of trusted int32 positions. */
export function unravel(positions: Tensor, shape: Shape): Tensor[] {
  const quotients = stridesOf(shape).map((stride) =>
    stride <= 1
      ? positions
      : new Tensor(graph.map('quotient', positions.node, graph.constant(stride, 'int32'))),
  );
  return quotients.map((quotient, axis) =>
    axis ? sub(quotient, mul(quotients[axis - 1], shape[axis])) : clone(quotient),
  );
}

/** The coordinates of row-major positions in `shape`: one tensor for each axis. A negative position is an error. */
export const unravelIndex = op('unravelIndex', (flat: TensorLike, shape: Shape): Tensor[] => {
  const lengths = checkShape(shape);
  const bound = {
    length: checkSize(lengths, 'int32'),
    fromEnd: false,
    describe: () => `shape ${show(lengths)} flattened`,
  };
  return unravel(new Tensor(inBounds(toIndices(flat), bound)), lengths);
});
