/** Bounds the lines of memory that the hardware kernels touch and their chains of accesses, on a sweep of small, odd shapes. */
import * as tf from 'tensorweft';
import { beforeAll, expect, test } from 'vitest';
import * as convolution from '../../bench/counts/convolution.js';
import { countOurs, startCounting } from '../../bench/counts/count-row.js';
import * as decompositions from '../../bench/counts/decompositions.js';
import * as series from '../../bench/counts/series.js';
import * as solvers from '../../bench/counts/solvers.js';
import * as spectral from '../../bench/counts/spectral.js';
import { floats, ints } from '../../bench/inputs.js';
import { skipClearingWorkgroups } from '../support/dawn.js';

const table = (columns) => floats([Math.floor(100_001 / columns) | 1, columns], 1);
const bytes = (shape) => ({ shape, values: Uint8Array.from(ints(shape, 1, 255).values) });

/** A name, the bounds on lines and on depth, the inputs, and the op. */
const sweep = [
  ...[spectral, series, convolution, solvers, decompositions].flatMap((family) => family.sweep),
  ['a broadcast', 1.5, 32, [table(997), floats([101, 1], 2)], (x, column) => x.sub(column)],
  ['a broadcast row', 1.5, 32, [floats([301, 701], 1), floats([701], 2)], (x, row) => x.sub(row)],
  [
    'a padded stencil',
    4,
    32,
    [table(331)],
    (x) =>
      x
        .pad([
          [1, 0],
          [1, 0],
        ])
        .at(':-1, :-1')
        .add(x),
  ],
  ['a transpose', 2.5, 64, [table(331)], (x) => x.T],
  ['a sum of a view', 1.5, 128, [table(1)], (x) => x.at('3:').sum()],
  ['a sum of bytes', 1.5, 128, [bytes([400_001])], (x) => x.sum()],
  ['a fused sum', 1.5, 128, [table(1), table(1)], (x, y) => x.mul(y).sum()],
  ...[2, 5, 37].flatMap((columns) => [
    [`sums of ${columns} columns`, 2, 128, [table(columns)], (x) => x.sum(0)],
    [`sums of rows of ${columns}`, 2, 64, [table(columns)], (x) => x.sum(1)],
    [`scans of ${columns} columns`, 2.5, 128, [table(columns)], (x) => x.cumsum(0)],
  ]),
  ['sums of rows of 201', 2, 64, [table(201)], (x) => x.sum(1)],
  ['a matrix times a vector', 3, 64, [table(701), floats([701], 2)], (x, vector) => x.matMul(vector)],
  ['a scan of one row', 2.5, 128, [table(1)], (x) => x.cumsum()],
  ['scans of rows of 1,501', 2.5, 128, [table(1501)], (x) => x.cumsum(1)],
  ['a mask', 4, 160, [table(1)], (x) => x.booleanMask(x.greater(0))],
  ['a sort', 30, 800, [floats([20_011], 1)], (x) => x.sort()],
  ['sorts of rows of 901', 3, 64, [floats([21, 901], 1)], (x) => x.sort()],
  ['topk', 8, 256, [floats([50_021], 1)], (x) => x.topk(40).values],
  ['a product', 16, 512, [floats([131, 127], 1), floats([137, 127], 2)], (a, b) => a.matMul(b.T)],
  ['a tall product', 5, 256, [table(24)], (x) => x.T.matMul(x)],
  [
    'sums into groups',
    2,
    256,
    [floats([100_001], 1), ints([100_001], 2, 37)],
    (x, ids) => x.unsortedSegmentSum(ids, 37),
  ],
];

beforeAll(async () => {
  await skipClearingWorkgroups();
  await startCounting(tf);
});

test.each(sweep)('%s', async (_, mostLines, mostDepth, inputs, op) => {
  const row = { inputs: () => inputs, tensorweft: async (_, ...operands) => op(...operands) };
  const { lines, depth, races } = await countOurs(tf, row);
  // The count is scaled up from a few workgroups, so it may fall a little below 1.
  expect(lines).toBeGreaterThan(0.8);
  expect(lines).toBeLessThanOrEqual(mostLines);
  expect(depth).toBeLessThanOrEqual(mostDepth);
  expect(races).toBe(0);
});
