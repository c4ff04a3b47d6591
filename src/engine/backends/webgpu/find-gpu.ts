/** Finds WebGPU: through `navigator.gpu` in browsers and Deno, and the package `webgpu` in Node. */

// Dawn tears its devices down when this is collected.
let nodeGpu: GPU | undefined;

/** The entry to WebGPU. Rejects with the reason that there is none. */
export async function findGpu(): Promise<GPU> {
  const { navigator, process } = globalThis as {
    navigator?: Navigator;
    process?: { versions?: { node?: string } };
  };
  if (navigator?.gpu) return navigator.gpu;
  if (!process?.versions?.node) {
    throw new Error(
      'navigator.gpu is missing: this browser has no WebGPU, or the page is not on https or localhost',
    );
  }
  // The name is in a variable so that bundlers leave Node's native package out of browser builds.
  const name = 'webgpu';
  try {
    nodeGpu ??= (await import(/* @vite-ignore */ /* webpackIgnore: true */ name)).create([]) as GPU;
    return nodeGpu;
  } catch (cause) {
    const missing = (cause as { code?: string }).code === 'ERR_MODULE_NOT_FOUND';
    const reason = missing
      ? 'is not installed (npm install webgpu)'
      : `did not load (${(cause as Error).message})`;
    throw new Error(`Node needs the package 'webgpu', which ${reason}`, { cause });
  }
}
