/** The real Schur form, from which the eigenvalues of any square matrix can be read. */
import schurFile from '../../../shaders/decompose/schur.wgsl?raw';
import type { Shader } from '../../engine/backends/webgpu/codegen/shader.js';
import type { Launch, ShaderFactory } from '../../engine/backends/webgpu/launch.js';
import { upTo } from '../../engine/basics/shape.js';
import { MAX_SUBMIT_STEPS } from '../../engine/basics/tuning.js';
import type { DecomposeSpec, Decomposition } from './routine.js';
import { decomposition } from './routine.js';
import { serialSchur } from './serial/schur.js';
import { declareFailure, stagesOn } from './stages.js';
import { LARGEST_SOLO_SCHUR, SCHUR_PATIENCE, SCHUR_TEAM, STAGED_FLOATS, schurTicksFor } from './tuning.js';

/** One dispatch to load, and as many as keep each of the others short. */
function launchSchur({ load, sizes }: DecomposeSpec, factory: ShaderFactory): Launch[] {
  const { count, rows } = sizes;
  const { tuning, maxLoopRounds } = factory.target;
  const team = tuning.cooperates && rows > LARGEST_SOLO_SCHUR ? SCHUR_TEAM : 1;
  const cells = 2 * rows * (rows | 1);
  const HOLDS = tuning.cooperates && cells <= STAGED_FLOATS;
  const ROOM = team > 1 ? STAGED_FLOATS : 2 * LARGEST_SOLO_SCHUR * (LARGEST_SOLO_SCHUR | 1);
  const stageFor = (LOADS: boolean) =>
    stagesOn(factory, 3 * count, { ...sizes })({
      files: [schurFile],
      constants: { LOADS, HOLDS: HOLDS && !LOADS, ROOM: LOADS ? 1 : ROOM, PATIENCE: SCHUR_PATIENCE },
      loads: LOADS,
      team: LOADS ? 1 : team,
      declare(shader: Shader) {
        if (LOADS) shader.declareLoad('load', load);
        declareFailure(shader);
      },
    });
  const [start, iterate] = [true, false].map(stageFor);
  const roundsPerTick = 3 * Math.ceil(rows / team) + 8;
  const rounds = Math.min(maxLoopRounds, tuning.cooperates ? MAX_SUBMIT_STEPS : Infinity);
  const turns = Math.ceil((schurTicksFor(rows) * roundsPerTick) / rounds);
  const ticks = Math.ceil(schurTicksFor(rows) / turns);
  const [early, last] = [0, 1].map((isLast) =>
    iterate(count, 12 * rows * ticks, { ticks, isLast }, tuning.cooperates ? ticks * roundsPerTick : 0),
  );
  return [...start(count * rows * rows, 1), ...upTo(turns - 1).flatMap(() => early), ...last];
}

/**
 * Matrices, whose largest element is about 1, as `Z T Zᵀ`. The factors are T, which is upper triangular but for blocks of 2 × 2 on its
 * diagonal, and the orthogonal Zᵀ. With a `width` of 0 there is no Z.
 */
export const schur: Decomposition = decomposition({
  name: 'schur',
  shapes: ({ count, rows, width }) => [
    [count, rows, rows],
    [count, width, rows],
  ],
  serial: serialSchur,
  webgpu: launchSchur,
  gradient: () => undefined,
});
