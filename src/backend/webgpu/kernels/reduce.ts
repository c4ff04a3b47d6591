import reduceFile from '../../../../shaders/reduce.wgsl?raw';
import plainFile from '../../../../shaders/reducers/plain.wgsl?raw';
import positionFile from '../../../../shaders/reducers/position.wgsl?raw';
import productFile from '../../../../shaders/reducers/product.wgsl?raw';
import spreadFile from '../../../../shaders/reducers/spread.wgsl?raw';
import scaledFile from '../../../../shaders/scaled.wgsl?raw';
import type { DType } from '../../../core/dtype.js';
import type { Reducer } from '../../../graph/primitive.js';
import { type Address, groupLayout, type ReduceKernel, resultDType } from '../../../plan/kernel.js';
import { declareLoad, declareStore, type Output } from '../codegen/functions.js';
import { declareHold } from '../codegen/held.js';
import type { Launch, Pass, Shader } from '../codegen/shader.js';
import { runLengthFor, type Tuning } from '../tuning.js';
import { layOutRows, type RowLayout } from './rows.js';
import { declareUnrolling } from './unrolling.js';

/** Declares what the reducer's file needs. Returns the files, and the bytes of one `Total`. */
function declareReducer(shader: Shader, reducer: Reducer, dtype: DType): [files: string[], bytes: number] {
  if (reducer === 'spread') return [[spreadFile], 8];
  if (reducer === 'prod' && dtype === 'float32') return [[productFile, scaledFile], 8];
  if (reducer === 'argMin' || reducer === 'argMax') {
    shader.constants({
      LARGEST: reducer === 'argMax',
      FLOAT: dtype === 'float32',
      SIGNED: dtype === 'int32',
    });
    return [[positionFile], 8];
  }
  shader.declareJoin(dtype, reducer);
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
export function launchReduce({ reducer, load, store }: ReduceKernel, output: Output, shader: Shader): Launch {
  const { tuning } = shader.target;
  const dtype = resultDType(load);
  const layout = layOutRows(load);
  const { along, split } = layout;
  shader.constants({ ALONG: along, SPLIT: split });
  declareUnrolling(shader, load);
  shader.declareValue(dtype, reducer);
  const [files, totalBytes] = declareReducer(shader, reducer, dtype);
  const quadGroup = along ? 1 : 0;
  const isFixed = (address: Address): boolean => !groupLayout(load, address, 1).strides.some(Boolean);
  declareLoad(shader, 'load', declareHold(shader, load, quadGroup, isFixed), quadGroup);
  declareStore(shader, store, output, along ? undefined : 0, files[0] === positionFile ? 'int32' : dtype);
  const [passes, partials] = planPasses(layout, tuning);
  const scratch = split ? { type: 'Totals', bytes: Math.max(partials, 1) * 4 * totalBytes } : undefined;
  return shader.launch({
    files: [reduceFile, ...files],
    workgroupSize: tuning.loopingWorkgroupSize,
    passes,
    scratch,
  });
}
