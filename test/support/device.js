/** The runtime's WebGPU, or Dawn with the `flags` of the first call. */
export async function findGpu(flags = []) {
  const name = 'webgpu';
  // On the global, since Dawn tears its devices down when this object is collected.
  globalThis.testGpu ??= globalThis.navigator?.gpu ?? (await import(/* @vite-ignore */ name)).create(flags);
  return globalThis.testGpu;
}

/** An adapter, as a user's own code would ask for it. */
export const requestAdapter = async (options) => (await findGpu()).requestAdapter(options);

/** A device with WebGPU's default limits. */
export const requestPlainDevice = async (options) => (await requestAdapter(options)).requestDevice();
