/**
 * numpy-ts keeps arrays in a Wasm heap of fixed size, and is slower for good once that fills with garbage. Its manual says
 * to dispose of them, so the jobs get its functions in a form that does so, with a `tidy` like the other libraries'.
 */
import * as library from 'numpy-ts';

const DTYPES = { Float32Array: 'float32', Int32Array: 'int32', Uint8Array: 'uint8' };

/** The arrays made in the innermost `tidy`. */
let made;

function tidy(work) {
  const outer = made;
  made = new Set();
  let result;
  try {
    result = work();
    return result;
  } finally {
    if (made.delete(result)) outer?.add(result);
    for (const array of made) array.dispose();
    made = outer;
  }
}

const tracking =
  (operation) =>
  (...args) => {
    const result = operation(...args);
    if (result?.dispose && !args.includes(result)) made.add(result);
    return result;
  };

const isWhole = (x) => x.flags.C_CONTIGUOUS && x.data.length === x.size;
/** Its `astype` and `data` ignore a view's offset and strides. */
const packed = (x) => (isWhole(x) ? x : np.copy(x));

const adapted = {
  slice: (x, ...ranges) => x.slice(...ranges),
  astype: (x, dtype) => packed(x).astype(dtype),
  bincount(slots, weights, count) {
    // It adds the weights into memory that it has not cleared, so the block that it will get is cleared first.
    library.zeros([count]).dispose();
    return library.bincount(slots, weights, count);
  },
};
const functions = Object.entries({ ...library, ...adapted }).filter(
  ([, value]) => typeof value === 'function',
);
const np = { ...Object.fromEntries(functions.map(([name, operation]) => [name, tracking(operation)])), tidy };

/** One block copy. Its `array` would take the values one by one. */
function toArray({ values, shape }, empty = library.empty) {
  const array = empty(shape, DTYPES[values.constructor.name]);
  array.data.set(values);
  return array;
}

/** The values, copied out of the heap that is about to be reused. */
function read(result) {
  if (typeof result === 'number') return Float32Array.of(result);
  return packed(result).data.slice();
}

/** numpy-ts, which has only Wasm. */
export const numpy = {
  title: 'numpy-ts',
  // The default heap fragments under inputs as large as the race's.
  start: () => library.configureWasm({ maxMemory: 2 ** 30 }),
  upload: (input) => toArray(input),
  prepare: (job, arrays) => () => tidy(() => read(job(np, ...arrays))),
  prepareWhole: (job, inputs) => () =>
    tidy(() => read(job(np, ...inputs.map((input) => toArray(input, np.empty))))),
};
