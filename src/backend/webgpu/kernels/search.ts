import searchFile from '../../../../shaders/search.wgsl?raw';
import { sizeOf } from '../../../core/shape.js';
import type { SearchKernel } from '../../../plan/kernel.js';
import { declareLoad, declareStore, type Output } from '../codegen/functions.js';
import type { Launch, Shader } from '../codegen/shader.js';

/** One dispatch, with a thread for each quad of needles. */
export function launchSearch(
  { right, sorted, load, store }: SearchKernel,
  output: Output,
  shader: Shader,
): Launch {
  const [rows, needles] = load.groups.map(sizeOf);
  const length = sizeOf(sorted.groups[1]);
  const quads = Math.ceil(needles / 4);
  shader.constants({ RIGHT: right });
  declareLoad(shader, 'key', sorted);
  declareLoad(shader, 'load', load, 1);
  declareStore(shader, store, output, 1, 'int32');
  const parameters = { rows, quads, length, firstLeap: 2 ** (31 - Math.clz32(length)) };
  const { workgroupSize } = shader.target.tuning;
  return shader.launch({
    files: [searchFile],
    workgroupSize,
    passes: [{ threads: rows * quads, parameters }],
  });
}
