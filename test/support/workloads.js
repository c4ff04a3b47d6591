/** Work that reaches every primitive, in each of its schedules. Its values are small whole numbers, so results are exact. */
import * as tf from 'tensorweft';
import { randomInts } from './random.js';
import { sizeOf } from './shapes.js';

/** Below and above 2^17 elements, where the hardware kernels change the size of their workgroups. */
export const SIZES = [6000, 300_000];

const ints = (shape, high = 8, seed = 1) => tf.tensor(randomInts(sizeOf(shape), seed, 0, high), shape);
const floats = (shape, high = 8) =>
  tf.tensor(Float32Array.from(randomInts(sizeOf(shape), 2, 0, high)), shape);
const scattered = (n, places, op) => tf.zeros([places]).with([ints([n], places)], floats([n]), op && { op });

/** Each takes a number of elements. */
export const workloads = {
  'a map': (n) => floats([n]).add(1),
  'a map of bytes': (n) => ints([n]).cast('uint8').greater(3),
  'differences of neighbours': (n) =>
    floats([n])
      .at('1:')
      .sub(floats([n]).at(':-1')),
  'a reversal': (n) => floats([n]).reverse(0).add(1),
  'a broadcast': (n) => floats([n / 3, 3]).mul(floats([3])),
  'a transposition': (n) => floats([n / 75, 75]).T.add(1),
  'a gather': (n) => floats([n]).gather(ints([n], n)),
  'a concatenation': (n) => tf.concat([floats([n - 1]), floats([7])]).add(1),
  'a sum of all': (n) => floats([n]).sum(),
  'sums of columns': (n) => floats([n / 5, 5]).sum(0),
  'sums of many columns': (n) => floats([n / 150, 150]).sum(0),
  'sums of short rows': (n) => floats([n / 75, 75]).sum(1),
  'maxima of long rows': (n) => floats([n / 200, 200], 999).argMax(1),
  'a scan of all': (n) => floats([n]).cumsum(),
  'scans of rows': (n) => ints([n / 75, 75]).cumsum(1),
  'scans of columns': (n) => ints([n / 5, 5]).cumsum(0),
  'a recurrence': (n) => tf.linearRecurrence(floats([n], 2), floats([n])),
  'a traced scan': (n) => tf.scan((y, x) => y.mul(3).add(x), ints([20, n / 20]), tf.scalar(1, 'int32')),
  'a sort of all': (n) => floats([n], 9999).sort(),
  'orders of rows': (n) => ints([n / 750, 750], 999).argsort(1),
  'the order of all': (n) => ints([n], 999).argsort(),
  'a search': (n) => tf.searchSorted(tf.range(0, 999, 1, 'int32'), ints([n], 999)),
  'a square product': (n) => floats([n / 75, 75]).matMul(floats([75, 70])),
  'a long product': (n) => floats([n / 24, 24], 3).matMul(floats([n / 24, 24], 3), true),
  'tiny products': (n) => floats([n / 4, 2, 2]).matMul(floats([n / 4, 2, 2])),
  'sums into few places': (n) => scattered(n, 37, 'add'),
  'sums into many places': (n) => scattered(n, n / 2, 'add'),
  'sums into sparse places': (n) => scattered(n / 50, 4 * n, 'add'),
  'scattered maxima': (n) => scattered(n, 300, 'max'),
  'scattered writes': (n) => scattered(n, n / 2),
  'sums of segments': (n) => tf.ragged.fromRowSplits(floats([n]), [0, 3, 3, n / 2, n]).sum(1),
  'a mask': (n) => floats([n]).booleanMask(ints([n]).greater(2)),
};
