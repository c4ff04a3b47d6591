import * as tf from 'tensorweft';

/** A result as a dense tensor. */
export const dense = (result) => (result instanceof tf.SparseTensor ? result.toDense() : result);

/** The rows of a result, or of a promise of one. */
export const rowsOf = async (result) => dense(await result).array();
