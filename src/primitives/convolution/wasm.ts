import type { Assembler } from '../../engine/backends/cpu/wasm/assembler.js';
import type { WindowsSpec } from './direct.js';
import { compilePacked } from './packed.js';
import { compileSeparable } from './separable.js';
import { areaOf, areDisjoint, poolsByRows } from './sliding.js';
import { LARGEST_UNROLLED_WINDOW, MANY_CHANNELS } from './tuning.js';
import { compileUnrolled } from './unrolled.js';

/** Packing pays where a tile shares loads of weights, or has pixels in its lanes for want of channels. */
export function compileWindows(spec: WindowsSpec, code: Assembler): boolean {
  const { fold, sliding, image, filter } = spec;
  const isPooling = fold !== 'dense' && !filter?.instructions.some((step) => 'address' in step);
  const [channels] = image.groups[3];
  const sharesLittle =
    areDisjoint(sliding) || (sliding.some(({ taps }) => taps === 1) && channels >= MANY_CHANNELS);
  if (isPooling && sharesLittle && areaOf(sliding) <= LARGEST_UNROLLED_WINDOW) compileUnrolled(spec, code);
  else if (isPooling && poolsByRows(sliding, channels)) compileSeparable(spec, code);
  else compilePacked(spec, code);
  return true;
}
