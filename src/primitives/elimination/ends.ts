/** The generated half of the shaders that read an elimination's inputs or write its outputs. */

import endsFile from '../../../shaders/elimination/ends.wgsl?raw';
import scaledFile from '../../../shaders/engine/scaled.wgsl?raw';
import type { Shader } from '../../engine/backends/webgpu/codegen/shader.js';
import type { ShaderFactory } from '../../engine/backends/webgpu/launch.js';
import { withFunctions } from '../../engine/graph/scalar-functions.js';
import type { EliminationSpec, Matrices } from './spec.js';
import { stagesOf } from './spec.js';

/** The files that go with `shaderWithEnds`. They take roots and logarithms. */
export const endFiles: readonly string[] = withFunctions([endsFile, scaledFile]);

function declareReader(shader: Shader, name: string, matrices?: Matrices): void {
  const axes = ['matrix', 'row', 'column'];
  const read = ({ input, strides, offset }: Matrices): string =>
    shader.read(
      input,
      [shader.word(offset), ...axes.map((axis, i) => `${axis} * ${shader.word(strides[i])}`)].join(' + '),
    );
  const value = matrices ? `bitcast<f32>(${read(matrices)})` : 'f32(row == column)';
  shader.declare(`fn ${name}(${axes.join(': u32, ')}: u32) -> f32 { return ${value}; }`);
}

/** A shader that `reads` the inputs and `writes` the outputs. */
export function shaderWithEnds(
  { task, a, b }: EliminationSpec,
  factory: ShaderFactory,
  reads = true,
  writes = true,
): Shader {
  const shader = factory.shader(!reads);
  const { factors, pivots, symmetric, solves, backward, checks } = stagesOf(task);
  shader.constants({ SOLVES: solves });
  if (reads) {
    declareReader(shader, 'coefficient', a);
    declareReader(shader, 'rightSide', b);
  }
  if (writes) {
    shader.constants({ PIVOTS: pivots, SYMMETRIC: symmetric, CHECKS: checks });
    shader.constants({ SPLITS: task === 'lu', MULTIPLIES: task === 'det' });
    if (checks) shader.flagsFor(0, 1);
  }
  if (reads && writes) shader.constants({ FACTORS: factors, BACKWARD: backward });
  return shader;
}
