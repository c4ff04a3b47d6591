/**
 * Runs a job in tensorweft or TensorFlow.js, reads its result, and frees what it made. A job that must await cannot run
 * inside `tidy`, and cleans up after itself.
 */
export async function readTidily(library, job, inputs) {
  const run = () => job(library, ...inputs);
  const result = job.constructor.name === 'AsyncFunction' ? await run() : library.tidy(run);
  const values = await result.data();
  result.dispose();
  return values;
}
