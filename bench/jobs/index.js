/**
 * Whole jobs, timed from typed arrays to a typed array. Each has seeded `inputs`, a plain `loop` that is both a contender and
 * the right answer, and the job in each library. A peer may have several ways, of which its fastest counts.
 *
 * Nothing here imports a library or needs a page, so Node can run a job too:
 *
 *   const inputs = job.inputs();
 *   check(await runWhole(tf, job.tensorweft, inputs), job.loop(...inputs.map(({ values }) => values)), job.tolerance);
 */
import { descent, gram, product } from './algebra.js';
import { planarImage, stencil } from './grids.js';
import { cosineTopK, nearestCentres, topLogits } from './search.js';
import { groupSums, scaleColumns, smallRow, softmax } from './tables.js';

export { check } from '../check.js';
export { runWhole } from '../run-tidily.js';

/** The twelve jobs. */
export const jobs = [
  planarImage,
  softmax,
  scaleColumns,
  cosineTopK,
  nearestCentres,
  gram,
  product,
  groupSums,
  topLogits,
  stencil,
  descent,
  smallRow,
];
