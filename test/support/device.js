/** An adapter, as a user's own code would ask for it. */
export async function requestAdapter(options) {
  const name = 'webgpu';
  // On the global, since Dawn tears its devices down when this object is collected.
  globalThis.testGpu ??= globalThis.navigator?.gpu ?? (await import(/* @vite-ignore */ name)).create([]);
  return globalThis.testGpu.requestAdapter(options);
}

/** A device with WebGPU's default limits. */
export const requestPlainDevice = async (options) => (await requestAdapter(options)).requestDevice();
