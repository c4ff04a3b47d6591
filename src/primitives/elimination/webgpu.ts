/** Chooses the schedule of an elimination, and has the two that take one dispatch. */

import blocksFile from '../../../shaders/elimination/blocks.wgsl?raw';
import teamsFile from '../../../shaders/elimination/teams.wgsl?raw';
import tinyFile from '../../../shaders/elimination/tiny.wgsl?raw';
import type { Launch, ShaderFactory, Work } from '../../engine/backends/webgpu/launch.js';
import { ceilPowerOfTwo } from '../../engine/backends/webgpu/scheduling/sizes.js';
import { launchBlocked } from './blocked.js';
import { endFiles, shaderWithEnds } from './ends.js';
import type { EliminationSpec } from './spec.js';
import { sizesOf } from './spec.js';
import { MOST_STAGED_ROWS, STAGED_CELLS, STAGING_WORKGROUP_SIZE } from './tuning.js';

/** A thread for each matrix, if they fit a block. */
function launchTiny(spec: EliminationSpec, factory: ShaderFactory): Launch | undefined {
  const parameters = sizesOf(spec);
  if (Math.max(parameters.rows, parameters.columns, parameters.sides) > 4) return undefined;
  return shaderWithEnds(spec, factory).launch({
    files: [tinyFile, blocksFile, ...endFiles],
    workgroupSize: factory.target.tuning.workgroupSize,
    passes: [{ threads: parameters.count, parameters }],
  });
}

/** A team for each matrix, if they fit workgroup memory. */
function launchTeams(spec: EliminationSpec, factory: ShaderFactory): Launch | undefined {
  const sizes = sizesOf(spec);
  const { count, rows, columns, sides } = sizes;
  // Odd lengths spread the rows over the banks of that memory.
  const pitch = (columns + sides + 1) | 1;
  const size = rows * pitch;
  if (rows > MOST_STAGED_ROWS || size > STAGED_CELLS) return undefined;
  const workgroupSize = Math.min(STAGING_WORKGROUP_SIZE, factory.target.tuning.workgroupSize);
  const team = ceilPowerOfTwo(Math.max(rows, (size * workgroupSize) / STAGED_CELLS));
  const slots = workgroupSize / team;
  const shader = shaderWithEnds(spec, factory);
  shader.constants({ CELLS: STAGED_CELLS });
  const parameters = { ...sizes, pitch, size, team, slots, down: ceilPowerOfTwo(rows) };
  const passes = [
    { threads: Math.ceil(count / slots) * workgroupSize, parameters, work: count * size * rows },
  ];
  return shader.launch({ files: [teamsFile, ...endFiles], workgroupSize, passes });
}

/** One dispatch for small matrices, and a few for each panel of larger ones. */
export function launchElimination(spec: EliminationSpec, factory: ShaderFactory): Work {
  const whole = (factory.target.tuning.cooperates ? launchTeams : launchTiny)(spec, factory);
  return { launches: whole ? [whole] : launchBlocked(spec, factory) };
}
