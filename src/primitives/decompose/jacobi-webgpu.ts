/** Two-sided Jacobi iterations: Jacobi's own for a symmetric matrix, and Kogbetliantz's for singular values. */
import blocksFile from '../../../shaders/decompose/jacobi-blocks.wgsl?raw';
import endsFile from '../../../shaders/decompose/jacobi-ends.wgsl?raw';
import pairSoloFile from '../../../shaders/decompose/jacobi-pair-solo.wgsl?raw';
import pairTeamFile from '../../../shaders/decompose/jacobi-pair-team.wgsl?raw';
import registersFile from '../../../shaders/decompose/jacobi-registers.wgsl?raw';
import resultsFile from '../../../shaders/decompose/jacobi-results.wgsl?raw';
import soloFile from '../../../shaders/decompose/jacobi-solo.wgsl?raw';
import teamFile from '../../../shaders/decompose/jacobi-team.wgsl?raw';
import tinyFile from '../../../shaders/decompose/jacobi-tiny.wgsl?raw';
import updateFile from '../../../shaders/decompose/jacobi-update.wgsl?raw';
import updateSoloFile from '../../../shaders/decompose/jacobi-update-solo.wgsl?raw';
import updateTeamFile from '../../../shaders/decompose/jacobi-update-team.wgsl?raw';
import wholeFile from '../../../shaders/decompose/jacobi-whole.wgsl?raw';
import rotationFile from '../../../shaders/decompose/rotation.wgsl?raw';
import type { Shader } from '../../engine/backends/webgpu/codegen/shader.js';
import type { Launch, ShaderFactory } from '../../engine/backends/webgpu/launch.js';
import { ceilPowerOfTwo, clamp } from '../../engine/backends/webgpu/scheduling/sizes.js';
import { upTo } from '../../engine/basics/shape.js';
import type { DecomposeSpec } from './routine.js';
import type { Stage, Turn } from './stages.js';
import { declareFailure, forTinyMatrices, stagesOn } from './stages.js';
import {
  LARGEST_SOLO_JACOBI,
  REGISTER_TILE,
  SIGN_TIE,
  SOLO_WORKGROUP_SIZE,
  SWEEP_TEAM,
  sweepsFor,
  TEAM_TILE,
} from './tuning.js';

/** The constants of a tile. HELD counts it and the products of its rotations: one, or one for each side. */
type Tile = { SYMMETRIC: boolean } & Record<'SIDE' | 'HALF' | 'QUADS' | 'HELD', number>;

/** A thread for each block of 2 × 2, or for a few. */
const sweepTeam = (side: number): number => Math.min(SWEEP_TEAM, side ** 2 / 4);

/** Declares where each of `side` rows moves after a step. The first stays, and the others go round the two halves. */
function declareMoves(shader: Shader, side: number): void {
  const half = side / 2;
  const next = upTo(side).map((i) =>
    i === 0 ? 0 : i === half ? 1 : i === half - 1 ? side - 1 : i < half ? i + 1 : i - 1,
  );
  shader.declare(`const NEXT = array<u32, SIDE>(${next});`);
}

function declareResults(shader: Shader): void {
  shader.constants({ TIES: 1 / SIGN_TIE });
  shader.declareWrite();
  declareFailure(shader);
}

/** One dispatch for matrices of one tile. */
function launchWhole(tile: Tile, { load, sizes }: DecomposeSpec, factory: ShaderFactory): Launch[] {
  const { SIDE, HELD } = tile;
  const SETS = sizes.width ? HELD : 1;
  const constants = { ...tile, SETS, HELD: SETS };
  const declare = (shader: Shader): void => {
    shader.declareLoad('load', load);
    declareMoves(shader, SIDE);
    declareResults(shader);
  };
  const files = [rotationFile, resultsFile];
  const stage =
    SIDE > REGISTER_TILE
      ? { files: [...files, teamFile, wholeFile], constants, declare, loads: true, team: sweepTeam(SIDE) }
      : forTinyMatrices(factory, SIDE + Math.max(SETS - 1, 1) * SIDE ** 2, {
          files: [...files, registersFile, tinyFile],
          constants,
          declare,
        });
  return stagesOn(factory, 0, { ...sizes, sweeps: sweepsFor(sizes.rows) })(stage)(
    sizes.count,
    64 * SIDE ** 3,
  );
}

/** Which problem it is, and whether its matrices are nearly always diagonal already. */
interface JacobiKind {
  readonly isSymmetric: boolean;
  readonly isMostlyIdle?: boolean;
}

/** Rounds, in each of which the tiles on the diagonal are swept, and the others follow. */
function launchBlocked(
  tile: Tile,
  { load, sizes }: DecomposeSpec,
  factory: ShaderFactory,
  kind: JacobiKind,
): Launch[] {
  const { SYMMETRIC, SIDE, QUADS, HELD } = tile;
  const { count, rows, width } = sizes;
  const { tuning, maxLoopRounds } = factory.target;
  const [pairs, SETS] = [Math.ceil(rows / SIDE), width ? HELD : 1];
  const span = pairs * ((SETS * pairs + 2) * SIDE * QUADS + 1 + 2 * QUADS);
  const inner = SYMMETRIC ? Math.floor(pairs / 2) : pairs - 1;
  const stages = stagesOn(factory, count * span, { ...sizes, pairs, span, inner, sets: SETS, sweeps: 1 });
  const stage = (files: string[], constants: Stage['constants'], rest?: Partial<Stage>): Turn =>
    stages({ files: [rotationFile, blocksFile, ...files], constants: { ...tile, ...constants }, ...rest });
  const ends = [resultsFile, endsFile];
  const start = stage(
    ends,
    { SETS, LOADS: true },
    { loads: true, declare: (shader) => shader.declareLoad('load', load) },
  );
  const finish = stage(ends, { SETS, LOADS: false }, { declare: declareResults });
  const solo = (SWEEPS: boolean, UPDATES: boolean): Turn =>
    stage(
      [registersFile, pairSoloFile, updateFile, updateSoloFile, soloFile],
      { SWEEPS, UPDATES },
      { declare: (shader) => declareMoves(shader, SIDE) },
    );
  const [sweeps, rounds] = [sweepsFor(rows), 2 * pairs - 1];

  /** Every sweep takes its dispatches, needed or not. */
  function roundByRound(): Launch[] {
    const [sweep, update] = tuning.cooperates
      ? [
          stage([teamFile, pairTeamFile], {}, { team: sweepTeam(SIDE) }),
          stage([updateFile, updateTeamFile], {}, { team: QUADS * QUADS }),
        ]
      : [solo(true, false), solo(false, true)];
    // The tasks of a pair: a team has one tile, and a lone thread all those of a set.
    const tiles = tuning.cooperates ? inner + (SETS - 1) * pairs : SETS;
    const work = 2 * SIDE ** 3 * (tuning.cooperates ? 1 : pairs);
    const oneSweep = upTo(rounds).flatMap((round) => [
      ...sweep(count * pairs, 8 * SIDE ** 3, { round }),
      ...update(count * pairs * tiles, work, { round, tiles }),
    ]);
    return upTo(sweeps).flatMap(() => oneSweep);
  }

  const loopRoundsInSweep = rounds * pairs * (SIDE + SETS * (QUADS * pairs + 4)) + rows ** 2;
  const wholeSweeps = Math.min(Math.floor(maxLoopRounds / loopRoundsInSweep), sweeps);
  const matrixByMatrix = (): Launch[] => {
    const turn = solo(true, true)(count, 4 * SETS * rows ** 3 * wholeSweeps, { wholeSweeps });
    return upTo(Math.ceil(sweeps / wholeSweeps)).flatMap(() => turn);
  };
  const gainsLittleFromThreads =
    kind.isMostlyIdle || rows <= LARGEST_SOLO_JACOBI || count >= SOLO_WORKGROUP_SIZE;
  return [
    ...[0, 1].flatMap((scales) => start(count * pairs * QUADS, 128 * rows, { scales })),
    ...(!tuning.cooperates && wholeSweeps && gainsLittleFromThreads ? matrixByMatrix() : roundByRound()),
    ...finish(count * rows, 128 * rows),
  ];
}

/** The launches for the eigenvalues of symmetric matrices, or for singular values. */
export function launchJacobi(kind: JacobiKind, spec: DecomposeSpec, factory: ShaderFactory): Launch[] {
  const SYMMETRIC = kind.isSymmetric;
  const { rows } = spec.sizes;
  const SIDE = clamp(ceilPowerOfTwo(rows), 4, factory.target.tuning.cooperates ? TEAM_TILE : REGISTER_TILE);
  const tile = { SYMMETRIC, SIDE, HALF: SIDE / 2, QUADS: SIDE / 4, HELD: SYMMETRIC ? 2 : 3 };
  return rows > SIDE ? launchBlocked(tile, spec, factory, kind) : launchWhole(tile, spec, factory);
}
