/** The kernels on series and boxes. Their bounds follow from their passes over the values, and the levels above those. */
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
