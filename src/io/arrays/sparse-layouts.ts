/** The entries of SciPy's layouts that store dense pieces: diagonals (DIA) and blocks (BSR). */

import type { TypedArray } from '../../engine/basics/dtype.js';
import { isComplex } from '../../engine/basics/dtype.js';
import { show } from '../../engine/basics/errors.js';
import type { Shape } from '../../engine/basics/shape.js';
import { decode } from '../../engine/basics/words.js';
import { damaged } from '../errors.js';
import { expandPointers } from './compressed-axis.js';
import type { HostArray } from './host-array.js';
import { countOf, takeElements } from './host-array.js';

/** The first `count` values of `data`, and their coordinates as one list for each axis. */
export interface Entries {
  readonly axes: readonly ArrayLike<number>[];
  readonly data: HostArray;
  readonly count: number;
}

/** `data[k, j]` is in column `j` of the diagonal `offsets[k]`. Zeros are left out, as by SciPy's `tocoo`. */
export function fromDiagonals(data: HostArray, offsets: TypedArray, [height, width]: Shape): Entries {
  const [diagonalCount, length] = data.shape;
  if (offsets.length !== diagonalCount)
    throw damaged(`there are ${diagonalCount} diagonals but ${offsets.length} offsets`);
  const size = countOf(data);
  const [rows, columns, places] = [new Int32Array(size), new Int32Array(size), new Int32Array(size)];
  const [values, parts] = [decode(data.values, data.dtype), isComplex(data.dtype) ? 2 : 1];
  const isZero = (place: number): boolean =>
    Number(values[parts * place]) === 0 && Number(values[parts * (place + 1) - 1]) === 0;
  let count = 0;
  offsets.forEach((offset, diagonal) => {
    const end = Math.min(length, width, height + offset);
    for (let column = Math.max(offset, 0); column < end; column++) {
      const place = diagonal * length + column;
      if (isZero(place)) continue;
      rows[count] = column - offset;
      columns[count] = column;
      places[count++] = place;
    }
  });
  return {
    axes: [rows.subarray(0, count), columns.subarray(0, count)],
    data: takeElements(data, places.subarray(0, count)),
    count,
  };
}

/** `data` has equal blocks, which `indices` and `indptr` place as CSR does single values. */
export function fromBlocks(data: HostArray, indices: TypedArray, indptr: TypedArray, shape: Shape): Entries {
  const [blockCount, height, width] = data.shape;
  if (shape[0] % height !== 0 || shape[1] % width !== 0)
    throw damaged(`blocks of ${show([height, width])} do not tile the shape ${show(shape)}`);
  if (indices.length !== blockCount)
    throw damaged(`there are ${blockCount} blocks but ${indices.length} indices`);
  const blockRows = expandPointers(indptr, shape[0] / height, blockCount);
  const count = blockRows.length * height * width;
  // A damaged index must not wrap back into range before it is checked.
  const [rows, columns] = [new Int32Array(count), new Float64Array(count)];
  for (let i = 0; i < count; i++) {
    const line = Math.floor(i / width);
    const block = Math.floor(line / height);
    rows[i] = blockRows[block] * height + (line % height);
    columns[i] = indices[block] * width + (i % width);
  }
  return { axes: [rows, columns], data, count };
}
