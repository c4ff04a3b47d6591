/** A device with WebGPU's default limits, as a user's own code would make it. */
export async function requestPlainDevice() {
  const name = 'webgpu';
  // On the global, since Dawn tears its devices down when this object is collected.
  globalThis.testGpu ??= globalThis.navigator?.gpu ?? (await import(/* @vite-ignore */ name)).create([]);
  return (await globalThis.testGpu.requestAdapter()).requestDevice();
}
