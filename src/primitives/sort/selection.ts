/** The schedule of a sort for software adapters when only the start of each row is wanted. */

import selectionFile from '../../../shaders/sort/selection.wgsl?raw';
import type { Shader } from '../../engine/backends/webgpu/codegen/shader.js';
import type { Launch } from '../../engine/backends/webgpu/launch.js';
import { sizeOf } from '../../engine/basics/shape.js';
import { FEWEST_SHORT_ROWS, LONGEST_SORTED_BLOCK, MOST_SELECTION_STEPS } from '../../engine/basics/tuning.js';
import { resultDType } from '../../engine/plan/program.js';
import type { SortSpec } from './index.js';

/** Whether a thread for each row is quicker than sorting. A row in the worst order must not pass a driver's limit on loops. */
export function selects({ kept, load }: SortSpec): boolean {
  const [rows, length] = load.groups.map(sizeOf);
  return (
    kept !== undefined &&
    (length > LONGEST_SORTED_BLOCK || rows < FEWEST_SHORT_ROWS) &&
    (length + kept) * (Math.log2(kept) + 4) <= MOST_SELECTION_STEPS
  );
}

/** One dispatch. */
export function launchSelection({ kept = 0, load, store }: SortSpec, shader: Shader): Launch {
  const [rows, length] = load.groups.map(sizeOf);
  const dtype = resultDType(load, 1);
  shader.declareValue(dtype);
  shader.declareLoad('load', load);
  shader.declareStore(store, undefined, dtype);
  return shader.launch({
    files: [selectionFile],
    workgroupSize: shader.target.tuning.loopingWorkgroupSize,
    passes: [{ threads: rows, parameters: { rows, length, kept } }],
    scratch: { type: 'vec3u', bytes: 16 * rows * kept },
  });
}
