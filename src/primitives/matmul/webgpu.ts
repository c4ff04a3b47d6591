import type { ShaderFactory, Work } from '../../engine/backends/webgpu/launch.js';
import { sizeOf } from '../../engine/basics/shape.js';
import { LARGEST_TINY_MATRIX } from '../../engine/basics/tuning.js';
import type { MatMulSpec } from './index.js';
import { launchInRegisters } from './registers.js';
import { launchTiledProduct } from './tiles.js';

/** Tiles in workgroup memory on hardware. A software adapter, and matrices that would leave a tile all but empty, use registers. */
export function launchMatMul(spec: MatMulSpec, factory: ShaderFactory): Work {
  const shader = factory.shader();
  const isTiny = [spec.left, spec.right].every(
    ({ groups }) => sizeOf(groups.slice(1).flat()) <= LARGEST_TINY_MATRIX,
  );
  return {
    launches: [
      (shader.target.tuning.cooperates && !isTiny ? launchTiledProduct : launchInRegisters)(spec, shader),
    ],
  };
}
