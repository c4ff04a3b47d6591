import type { Assembler } from '../../engine/backends/cpu/wasm/assembler.js';
import { loadsOf } from '../../engine/plan/program.js';
import type { WindowsSpec } from './direct.js';
import { compilePacked } from './packed.js';
import { areaOf, areDisjoint } from './sliding.js';
import { LARGEST_UNROLLED_WINDOW } from './tuning.js';
import { compileUnrolled } from './unrolled.js';

/** Packing pays where a tile shares loads of weights, or has pixels in its lanes for want of channels. */
export function compileWindows(spec: WindowsSpec, code: Assembler): boolean {
  const { fold, sliding, image, filter } = spec;
  const isPooling = fold !== 'dense' && !(filter && loadsOf(filter).length);
  const isSmall =
    areaOf(sliding) <= LARGEST_UNROLLED_WINDOW && (image.groups[3][0] >= 4 || areDisjoint(sliding));
  (isPooling && isSmall ? compileUnrolled : compilePacked)(spec, code);
  return true;
}
