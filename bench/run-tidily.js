/** Running a job in tensorweft or TensorFlow.js, which share `tensor`, `tidy` and `data`. */

/**
 * Runs a job on tensors, reads its result, and frees what it made. A job that must await cannot run
 * inside `tidy`, and cleans up after itself.
 */
export async function readTidily(library, job, inputs) {
  const run = () => job(library, ...inputs);
  const result = job.constructor.name === 'AsyncFunction' ? await run() : library.tidy(run);
  const values = await result.data();
  result.dispose();
  return values;
}

/** Runs a job from typed arrays to a typed array: upload, compute, read and dispose. */
export async function runWhole(library, job, inputs) {
  const tensors = inputs.map(({ values, shape }) => library.tensor(values, shape));
  try {
    return await readTidily(library, job, tensors);
  } finally {
    library.dispose(tensors);
  }
}
