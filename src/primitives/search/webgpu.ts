import searchFile from '../../../shaders/search/search.wgsl?raw';
import type { ShaderFactory, Work } from '../../engine/backends/webgpu/launch.js';
import { sizeOf } from '../../engine/basics/shape.js';
import type { SearchSpec } from './index.js';

/** One dispatch, with a thread for each quad of needles. */
export function launchSearch({ right, sorted, load, store }: SearchSpec, factory: ShaderFactory): Work {
  const shader = factory.shader();
  const [rows, needles] = load.groups.map(sizeOf);
  const length = sizeOf(sorted.groups[1]);
  const quads = Math.ceil(needles / 4);
  shader.constants({ RIGHT: right });
  shader.declareLoad('key', sorted);
  shader.declareLoad('load', load, 1);
  shader.declareStore(store, 1, 'int32');
  const parameters = { rows, quads, length, firstLeap: 2 ** (31 - Math.clz32(length)) };
  const { workgroupSize } = shader.target.tuning;
  return {
    launches: [
      shader.launch({
        files: [searchFile],
        workgroupSize,
        passes: [{ threads: rows * quads, parameters }],
      }),
    ],
  };
}
