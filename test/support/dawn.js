import { findGpu } from './device.js';

/** In Node, where SwiftShader takes seconds to compile the clearing of a tile, word by word. The hardware kernels do not count on it. */
export async function skipClearingWorkgroups() {
  if (globalThis.navigator?.gpu) return;
  const gpu = await findGpu(['enable-dawn-features=disable_workgroup_init']);
  Object.defineProperty(globalThis, 'navigator', { value: { gpu }, configurable: true });
}
