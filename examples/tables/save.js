/** The files that a prepared table is saved in, each as `{name, content}`. */
import * as tf from 'tensorweft';
import { writeNpy, writeSparseNpz } from 'tensorweft/io';
import { stemOf } from './wording.js';

/** For NumPy's `load`, or for SciPy's `load_npz` if `features` is sparse. */
export async function tensorsFile(sourceName, features) {
  const name = `${stemOf(sourceName)}-prepared`;
  return features instanceof tf.SparseTensor
    ? { name: `${name}.npz`, content: await writeSparseNpz(features) }
    : { name: `${name}.npy`, content: await writeNpy(features) };
}

/** For `fromJSON`. */
export const pipelineFile = (sourceName, pipeline) => ({
  name: `${stemOf(sourceName)}-pipeline.json`,
  content: `${JSON.stringify(pipeline)}\n`,
});
