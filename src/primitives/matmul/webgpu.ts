import tinyFile from '../../../shaders/matmul/tiny.wgsl?raw';
import type { Shader } from '../../engine/backends/webgpu/codegen/shader.js';
import type { Launch, ShaderFactory, Work } from '../../engine/backends/webgpu/launch.js';
import { sizeOf } from '../../engine/basics/shape.js';
import { LARGEST_TINY_MATRIX } from '../../engine/basics/tuning.js';
import { resultDType } from '../../engine/plan/program.js';
import type { MatMulSpec } from './index.js';
import { launchInRegisters } from './registers.js';
import { launchTiledProduct } from './tiles.js';

/** One dispatch, for matrices that would leave a tile all but empty. */
function launchTinyProducts({ left, right, store }: MatMulSpec, shader: Shader): Launch {
  const [batches, rows, steps] = left.groups.map(sizeOf);
  const columns = sizeOf(right.groups[2]);
  const dtype = resultDType(left);
  shader.declareValue(dtype);
  shader.declareLoad('left', left);
  shader.declareLoad('right', right);
  shader.declareStore(store, undefined, dtype);
  const size = batches * rows * columns;
  const passes = [{ threads: size, parameters: { size, rows, columns, steps } }];
  return shader.launch({ files: [tinyFile], workgroupSize: shader.target.tuning.workgroupSize, passes });
}

/** Tiles in workgroup memory on hardware, and in registers for a software adapter. */
export function launchMatMul(spec: MatMulSpec, factory: ShaderFactory): Work {
  const shader = factory.shader();
  if (!shader.target.tuning.cooperates) return { launches: [launchInRegisters(spec, shader)] };
  const isTiny = [spec.left, spec.right].every(
    ({ groups }) => sizeOf(groups.slice(1).flat()) <= LARGEST_TINY_MATRIX,
  );
  return { launches: [(isTiny ? launchTinyProducts : launchTiledProduct)(spec, shader)] };
}
