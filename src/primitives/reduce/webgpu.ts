import scaledFile from '../../../shaders/engine/scaled.wgsl?raw';
import plainFile from '../../../shaders/reduce/reducers/plain.wgsl?raw';
import positionFile from '../../../shaders/reduce/reducers/position.wgsl?raw';
import productFile from '../../../shaders/reduce/reducers/product.wgsl?raw';
import squaredDeviationFile from '../../../shaders/reduce/reducers/squared-deviation.wgsl?raw';
import reduceFile from '../../../shaders/reduce/serial.wgsl?raw';
import type { Shader } from '../../engine/backends/webgpu/codegen/shader.js';
import type { Pass, ShaderFactory, Work } from '../../engine/backends/webgpu/launch.js';
import { layOutRows, type RowLayout, runLengthFor } from '../../engine/backends/webgpu/scheduling/rows.js';
import { declareUnrolling } from '../../engine/backends/webgpu/scheduling/unrolling.js';
import type { DType } from '../../engine/basics/dtype.js';
import { isFloat, isSigned } from '../../engine/basics/dtype.js';
import type { Tuning } from '../../engine/basics/tuning.js';
import type { Address } from '../../engine/plan/program.js';
import { groupLayout, resultDType } from '../../engine/plan/program.js';
import { joinOps, neutralValue } from '../folds.js';
import type { Reducer, ReduceSpec } from './index.js';

/** Declares what the reducer's file needs. Returns the files, and the bytes of one `Total`. */
function declareReducer(shader: Shader, reducer: Reducer, dtype: DType): [files: string[], bytes: number] {
  if (reducer === 'squaredDeviation') return [[squaredDeviationFile], 8];
  if (reducer === 'prod' && isFloat(dtype)) return [[productFile, scaledFile], 8];
  if (reducer === 'argMin' || reducer === 'argMax') {
    shader.constants({
      LARGEST: reducer === 'argMax',
      FLOAT: isFloat(dtype),
      SIGNED: isSigned(dtype),
    });
    return [[positionFile], 8];
  }
  shader.declareJoin(dtype, joinOps[reducer]);
  return [[plainFile], 4];
}

/** The passes, and how many partial totals they keep. */
function planPasses({ length, along, slots, split }: RowLayout, tuning: Tuning): [Pass[], number] {
  const passes: Pass[] = [];
  let count = along ? Math.ceil(length / 4) : length;
  let run = split ? runLengthFor(tuning, slots, count) : count;
  const tileWidth = along ? Math.min(tuning.tileWidth, Math.ceil(count / run)) : 1;
  let parts = Math.ceil(count / (run * tileWidth)) * tileWidth;
  for (let source = 0, destination = 0; ; source = destination, destination += count * slots) {
    const readsInput = passes.length === 0 ? 1 : 0;
    const parameters = { readsInput, length, slots, count, run, parts, tileWidth, source, destination };
    passes.push({ threads: slots * parts, parameters });
    if (parts === 1) return [passes, destination];
    count = parts;
    run = tuning.longestRun;
    parts = Math.ceil(count / run);
  }
}

/** One dispatch for short rows, and one more for each factor of `longestRun` in their length. */
export function launchReduce({ reducer, load, store }: ReduceSpec, factory: ShaderFactory): Work {
  const shader = factory.shader();

  const { tuning } = shader.target;
  const dtype = resultDType(load);
  const layout = layOutRows(load);
  const { along, split } = layout;
  shader.constants({ ALONG: along, SPLIT: split });
  declareUnrolling(shader, load);
  shader.declareValue(dtype, neutralValue(reducer, dtype));
  const [files, totalBytes] = declareReducer(shader, reducer, dtype);
  const quadGroup = along ? 1 : 0;
  const isFixed = (address: Address): boolean => !groupLayout(load, address, 1).strides.some(Boolean);
  shader.declareLoad('load', shader.declareHold(load, quadGroup, isFixed), quadGroup);
  shader.declareStore(store, along ? undefined : 0, files[0] === positionFile ? 'int32' : dtype);
  const [passes, partials] = planPasses(layout, tuning);
  const scratch = split ? { type: 'Totals', bytes: Math.max(partials, 1) * 4 * totalBytes } : undefined;
  return {
    launches: [
      shader.launch({
        files: [reduceFile, ...files],
        workgroupSize: tuning.loopingWorkgroupSize,
        passes,
        scratch,
      }),
    ],
  };
}
