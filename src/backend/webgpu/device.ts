/** Finds a WebGPU device: through `navigator.gpu` in browsers and Deno, and the package `webgpu` in Node. */

// Dawn tears its devices down when this is collected.
let nodeGpu: GPU | undefined;

async function findGpu(): Promise<GPU> {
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

/** A device with the adapter's own limits, which are far above WebGPU's defaults. Rejects with the reason. */
export async function requestDevice(): Promise<GPUDevice> {
  const adapter = await (await findGpu()).requestAdapter({ powerPreference: 'high-performance' });
  if (!adapter) throw new Error('WebGPU found no adapter: there is no supported GPU or driver');
  const { maxBufferSize, maxStorageBufferBindingSize, maxStorageBuffersPerShaderStage } = adapter.limits;
  return adapter.requestDevice({
    requiredFeatures: adapter.features.has('timestamp-query') ? ['timestamp-query'] : [],
    requiredLimits: { maxBufferSize, maxStorageBufferBindingSize, maxStorageBuffersPerShaderStage },
  });
}

const namesOf = ({ adapterInfo: info }: GPUDevice): string => `${info?.architecture} ${info?.description}`;

/** Whether `device` runs on the CPU. Not every runtime sets the flag, so the known names count too. */
export const isSoftware = (device: GPUDevice): boolean =>
  device.adapterInfo?.isFallbackAdapter === true ||
  /swiftshader|llvmpipe|lavapipe|basic render/i.test(namesOf(device));

/**
 * Mesa's software driver silently ends a thread's loops after 65,535 rounds in all. A browser may hide a driver's name,
 * so every software adapter but SwiftShader counts as that one.
 */
export const cutsLoopsShort = (device: GPUDevice): boolean =>
  isSoftware(device) && !/swiftshader/i.test(namesOf(device));

/** Other drivers need a bound too: Windows resets a GPU whose dispatch takes two seconds. */
export const maxLoopRoundsOn = (device: GPUDevice): number => (cutsLoopsShort(device) ? 2 ** 15 : 2 ** 20);
