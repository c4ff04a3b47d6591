import * as library from '@jax-js/jax';

/** jax-js has no bytes, so its user widens them first. */
const toArray = ({ values, shape }) =>
  library.numpy.array(values instanceof Uint8Array ? new Int32Array(values) : values, { shape });

/** Some jobs do not compile under `jit`, or are slower there, so the plain form runs too. Both consume their arguments. */
function withAndWithoutJit(job, makeArguments) {
  const plain = (...args) => job(library, ...args);
  return [library.jit(plain), plain].map((form) => () => form(...makeArguments()).data());
}

/** jax-js, on WebGPU or on Wasm. */
export const jax = {
  title: 'jax-js',
  async start(backend) {
    const name = backend === 'cpu' ? 'wasm' : backend;
    if (!(await library.init(name)).includes(name)) throw new Error(`jax-js could not start ${name}`);
    library.defaultDevice(name);
  },
  upload: (input) => toArray(input).blockUntilReady(),
  prepare: (job, arrays) => withAndWithoutJit(job, () => arrays.map((array) => array.ref)),
  prepareWhole: (job, inputs) => withAndWithoutJit(job, () => inputs.map(toArray)),
};
