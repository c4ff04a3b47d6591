/** The kernels on series and boxes. Their bounds follow from their passes over the values, and the levels above those. */
import * as tf from 'tensorweft';
import { crowdedBoxes, resonator } from '../../test/support/series.js';
import { floats } from '../inputs.js';
import { filterRow, recurrenceRow, rollingRow, suppressionRow } from '../routines/series.js';

const counted = (lines, depth, { name, inputs, tolerance, loop, tensorweft }) => ({
  name,
  bounds: { lines, depth },
  inputs,
  tolerance,
  expected: loop,
  tensorweft,
});

/** Rows in the form of those in rows.js. */
export const rows = [
  counted(2.5, 256, filterRow([400_001], 4)),
  counted(2.5, 128, filterRow([2001, 201], 2)),
  counted(3, 256, rollingRow([400_001], 1000)),
  counted(3, 256, rollingRow([400_001], 30_000)),
  counted(4, 256, rollingRow([80_001, 5], 250)),
  counted(3, 256, recurrenceRow(200_001, 2, false)),
  counted(3, 256, recurrenceRow(20_001, 4, true)),
  counted(256, 4096, suppressionRow(8400, 0.25)),
];

const sos = [resonator(0.99, 0.3), resonator(0.99, 0.31)];
const filtered = (axis) => (x) => tf.signal.sosfilt(sos, x, { axis });
const deviation = (window) => (x) => x.rolling(window).std();
const kept = (boxes, scores) =>
  tf.image.nonMaxSuppressionPadded(boxes, scores, 50, 0.5, 0, true).selectedIndices;

/** Small shapes that the tests hold to their bounds: a name, the bounds on lines and on depth, the inputs, and the op. */
export const sweep = [
  ['a filter of one row', 2.5, 256, [floats([100_001], 1)], filtered(0)],
  ['filters of rows of 201', 2.5, 128, [floats([301, 201], 1)], filtered(1)],
  ['filters of 5 columns', 2.5, 256, [floats([20_001, 5], 1)], filtered(0)],
  ['filters of 131 columns', 4, 256, [floats([701, 131], 1)], filtered(0)],
  ['windows of 7', 3, 256, [floats([100_001], 1)], deviation(7)],
  ['windows of 5,003', 3, 256, [floats([100_001], 1)], deviation(5003)],
  ['windows of 5 columns', 4, 256, [floats([20_001, 5], 1)], deviation(501)],
  ['windows of 131 columns', 6, 256, [floats([701, 131], 1)], deviation(101)],
  [
    'a recurrence',
    3,
    256,
    [floats([10_001, 3, 3], 1, -0.3, 0.3), floats([10_001, 3], 2)],
    (a, b) => a.matrixRecurrence(b),
  ],
  [
    'a suppression',
    256,
    4096,
    [{ shape: [1501, 4], values: crowdedBoxes(1501, 20, 1) }, floats([1501], 2)],
    kept,
  ],
];
