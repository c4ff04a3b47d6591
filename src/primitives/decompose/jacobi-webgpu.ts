/** Two-sided Jacobi iterations: Jacobi's own for a symmetric matrix, and Kogbetliantz's for singular values. */
import blocksFile from '../../../shaders/decompose/jacobi-blocks.wgsl?raw';
import endsFile from '../../../shaders/decompose/jacobi-ends.wgsl?raw';
import pairFile from '../../../shaders/decompose/jacobi-pair.wgsl?raw';
import registersFile from '../../../shaders/decompose/jacobi-registers.wgsl?raw';
import resultsFile from '../../../shaders/decompose/jacobi-results.wgsl?raw';
import teamFile from '../../../shaders/decompose/jacobi-team.wgsl?raw';
import tinyFile from '../../../shaders/decompose/jacobi-tiny.wgsl?raw';
import updateFile from '../../../shaders/decompose/jacobi-update.wgsl?raw';
import updateSoloFile from '../../../shaders/decompose/jacobi-update-solo.wgsl?raw';
import updateTeamFile from '../../../shaders/decompose/jacobi-update-team.wgsl?raw';
import rotationFile from '../../../shaders/decompose/rotation.wgsl?raw';
import type { Shader } from '../../engine/backends/webgpu/codegen/shader.js';
import type { Launch, ShaderFactory } from '../../engine/backends/webgpu/launch.js';
import { ceilPowerOfTwo, clamp } from '../../engine/backends/webgpu/launch.js';
import { upTo } from '../../engine/basics/shape.js';
import type { DecomposeSpec } from './routine.js';
import type { Stage, Turn } from './stages.js';
import { stagesOn } from './stages.js';
import { REGISTER_TILE, SIGN_TIE, SWEEP_TEAM, sweepsFor, TEAM_TILE } from './tuning.js';

/** Declares where each of `side` rows moves after a step. The first stays, and the others go round the two halves. */
function declareMoves(shader: Shader, side: number): void {
  const half = side / 2;
  const next = upTo(side).map((i) =>
    i === 0 ? 0 : i === half ? 1 : i === half - 1 ? side - 1 : i < half ? i + 1 : i - 1,
  );
  shader.declare(`const NEXT = array<u32, SIDE>(${next});`);
}

function declareResults(shader: Shader): void {
  const [flag] = shader.flagsFor(0, 1);
  shader.declareWrite();
  shader.declare(`fn fail(code: u32) { ${flag} = max(${flag}, code); }`);
}

/** One dispatch for tiny matrices. Others are taken in tiles, for a fixed number of rounds. */
export function launchJacobi(SYMMETRIC: boolean, { load, sizes }: DecomposeSpec, factory: ShaderFactory): Launch[] {
  const { count, rows: side, width } = sizes;
  const { cooperates } = factory.target.tuning;
  const SIDE = clamp(ceilPowerOfTwo(side), 4, cooperates ? TEAM_TILE : REGISTER_TILE);
  const [pairs, QUADS, HELD] = [Math.ceil(side / SIDE), SIDE / 4, SYMMETRIC ? 2 : 3];
  const SETS = width ? HELD : 1;
  const tile = { SYMMETRIC, SIDE, HALF: SIDE / 2, QUADS };
  const results = { SETS, HAS_VECTORS: width > 0, TIES: 1 / SIGN_TIE };
  const sweeps = sweepsFor(side);
  if (side <= REGISTER_TILE) {
    const declare = (shader: Shader): void => {
      shader.declareLoad('load', load);
      declareMoves(shader, SIDE);
      declareResults(shader);
    };
    const files = [rotationFile, registersFile, resultsFile, tinyFile];
    const constants = { ...tile, ...results, HELD: SETS };
    return stagesOn(factory, 0, { count, side, sweeps })({ files, constants, loads: true, declare })(count, 64 * SIDE ** 3);
  }

  const span = SETS * pairs * pairs * SIDE * QUADS + pairs * (2 * SIDE * QUADS + 1) + pairs * QUADS;
  const stages = stagesOn(factory, count * span, { count, side, pairs, span, sets: SETS });
  const stage = (files: string[], constants: Stage['constants'], rest?: Partial<Stage>): Turn =>
    stages({ files: [rotationFile, blocksFile, ...files], constants: { ...tile, ...constants }, ...rest });
  const ends = [resultsFile, endsFile];
  const start = stage(ends, { SETS, LOADS: true }, { loads: true, declare: (shader) => shader.declareLoad('load', load) });
  const finish = stage(ends, { ...results, LOADS: false }, { declare: declareResults });
  const sweep = cooperates
    ? stage([teamFile], { HELD }, { team: Math.min(SWEEP_TEAM, SIDE * QUADS) })
    : stage([registersFile, pairFile], { HELD }, { declare: (shader) => declareMoves(shader, SIDE) });
  const inner = SYMMETRIC ? Math.floor(pairs / 2) : pairs - 1;
  // Each update, with its tasks for a pair. That of the vectors is one shader for both kinds of matrix.
  const updates: [Turn, number][] = cooperates
    ? [[stage([updateFile, updateTeamFile], {}, { team: QUADS * QUADS }), inner + (SETS - 1) * pairs]]
    : [
        [stage([updateFile, updateSoloFile], { INNER: true }), 1],
        [stage([updateFile, updateSoloFile], { INNER: false, SYMMETRIC: false }), SETS - 1],
      ];
  const round = (round: number, sweeps: number): Launch[] => [
    ...sweep(count * pairs, 8 * sweeps * SIDE ** 3, { round, sweeps }),
    ...updates.flatMap(([update, tiles]) =>
      update(count * pairs * tiles, 2 * (cooperates ? 1 : pairs) * SIDE ** 3, { round, inner, tiles }),
    ),
  ];
  // A matrix of one tile takes all its sweeps at once.
  const rounds = pairs > 1 ? upTo(2 * pairs - 1).flatMap((each) => round(each, 1)) : round(0, sweeps);
  return [
    ...[0, 1].flatMap((scales) => start(count * pairs * QUADS, 128 * side, { scales })),
    ...upTo(pairs > 1 ? sweeps : 1).flatMap(() => rounds),
    ...finish(count * side, 128 * side),
  ];
}
