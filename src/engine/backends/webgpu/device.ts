/** Asks for a device, and says what kind it is. */
import type { TuningName } from '../../basics/tuning.js';
import { tunings } from '../../basics/tuning.js';
import type { Target } from './launch.js';

/** Users' kernels may want these. Ours need none. */
const FEATURES = ['timestamp-query', 'subgroups', 'shader-f16'] as const;

/** An adapter's own limits are far above WebGPU's defaults. */
const LIMITS = [
  'maxBufferSize',
  'maxStorageBufferBindingSize',
  'maxStorageBuffersPerShaderStage',
  'maxComputeInvocationsPerWorkgroup',
  'maxComputeWorkgroupSizeX',
  'maxComputeWorkgroupSizeY',
  'maxComputeWorkgroupSizeZ',
  'maxComputeWorkgroupStorageSize',
] as const;

/** A device with all that the adapter offers. Rejects with the reason. */
export async function requestDevice(gpu: GPU): Promise<GPUDevice> {
  const powerPreference = 'high-performance';
  // Older GPUs have only the compatibility mode, which is enough.
  const adapter =
    (await gpu.requestAdapter({ powerPreference })) ??
    (await gpu.requestAdapter({ powerPreference, featureLevel: 'compatibility' }));
  if (!adapter) throw new Error('WebGPU found no adapter: there is no supported GPU or driver');
  return adapter.requestDevice({
    requiredFeatures: FEATURES.filter((feature) => adapter.features.has(feature)),
    requiredLimits: Object.fromEntries(LIMITS.map((limit) => [limit, adapter.limits[limit]])),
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

/** A profile, fitted to the limits of `device`. */
export function targetFor(device: GPUDevice, profile: TuningName, maxBytes: number): Target {
  const { maxComputeInvocationsPerWorkgroup, maxComputeWorkgroupSizeX } = device.limits;
  const tuning = tunings[profile];
  const threads = Math.min(tuning.workgroupSize, maxComputeInvocationsPerWorkgroup, maxComputeWorkgroupSizeX);
  return {
    tuning: { ...tuning, workgroupSize: 2 ** Math.floor(Math.log2(threads)) },
    exactDivision: profile === 'software' && isSoftware(device),
    maxBytes,
    // Other drivers need a bound too: Windows resets a GPU whose dispatch takes two seconds.
    maxLoopRounds: cutsLoopsShort(device) ? 2 ** 15 : 2 ** 20,
  };
}
