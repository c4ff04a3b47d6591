/** The methods of a named tensor. */
import { alongAxis, binary, map, positions, reductions, unary } from './compute.js';
import { expandDims, isel, rename, sel, transpose } from './select.js';

/** Each takes the named tensor first. */
export const namedOps = {
  isel,
  sel,
  transpose,
  expandDims,
  rename,
  map,
  ...binary,
  ...unary,
  ...reductions,
  ...positions,
  ...alongAxis,
};
