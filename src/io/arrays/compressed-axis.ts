/** Between rows of coordinates and the CSR and CSC layouts, on the host. `axis` is 0 for CSR and 1 for CSC. */

import type { TypedArray } from '../../engine/basics/dtype.js';
import { damaged } from '../errors.js';
import type { HostArray } from './host-array.js';
import { countOf, takeElements } from './host-array.js';

/** For each of `count` entries or fewer, its position on the compressed axis, which has `length` positions. */
export function expandPointers(indptr: TypedArray, length: number, count: number): Int32Array {
  if (indptr.length !== length + 1)
    throw damaged(`indptr needs ${length + 1} values, but has ${indptr.length}`);
  if (indptr[0] !== 0 || indptr[length] < 0 || indptr[length] > count) {
    throw damaged(
      `indptr must run from 0 to at most ${count}, but runs from ${indptr[0]} to ${indptr[length]}`,
    );
  }
  const positions = new Int32Array(indptr[length]);
  for (let i = 0; i < length; i++) {
    if (indptr[i + 1] < indptr[i])
      throw damaged(`indptr falls from ${indptr[i]} to ${indptr[i + 1]} at ${i + 1}`);
    positions.fill(i, indptr[i], indptr[i + 1]);
  }
  return positions;
}

/** Groups the entries of a matrix by their position on `axis`. Repeated coordinates stay, as SciPy adds them too. */
export function compressAxis(
  coordinates: TypedArray,
  data: HostArray,
  axis: number,
  length: number,
): Record<'indices' | 'indptr' | 'data', HostArray> {
  const count = countOf(data);
  const indptr = new Int32Array(length + 1);
  for (let i = 0; i < count; i++) indptr[coordinates[2 * i + axis] + 1]++;
  for (let i = 0; i < length; i++) indptr[i + 1] += indptr[i];
  const next = indptr.slice();
  const [indices, order] = [new Int32Array(count), new Int32Array(count)];
  for (let i = 0; i < count; i++) {
    const place = next[coordinates[2 * i + axis]]++;
    indices[place] = coordinates[2 * i + 1 - axis];
    order[place] = i;
  }
  return {
    indices: { dtype: 'int32', shape: [count], values: indices },
    indptr: { dtype: 'int32', shape: [indptr.length], values: indptr },
    data: takeElements(data, order),
  };
}
