/** The schedule of a reduction on hardware: teams of threads go through memory side by side, and join by a tree. */

import teamsFile from '../../../shaders/reduce/teams.wgsl?raw';
import type { Shader } from '../../engine/backends/webgpu/codegen/shader.js';
import type { Launch, Pass } from '../../engine/backends/webgpu/launch.js';
import { ceilPowerOfTwo, clamp, fittedTo } from '../../engine/backends/webgpu/scheduling/sizes.js';
import {
  declareSkew,
  isAligned,
  keepsStepWith,
  streams,
} from '../../engine/backends/webgpu/scheduling/streaming.js';
import { isPacked } from '../../engine/basics/dtype.js';
import { lcm } from '../../engine/basics/multiples.js';
import type { Tuning } from '../../engine/basics/tuning.js';
import { FEWEST_TEAM_ROUNDS, LONGEST_TEAM_RUN, WARP } from '../../engine/basics/tuning.js';
import type { Address } from '../../engine/plan/program.js';
import { groupLayout, isLarge, leadOf, loadsOf, resultDType } from '../../engine/plan/program.js';
import { declareReducer } from './reducers.js';
import { isShortReduction } from './unrolled.js';
import type { Blocks } from './webgpu.js';

/** What one pass reduces, and how it loads. */
interface Source {
  readonly blocks: number;
  readonly length: number;
  readonly columns: number;
  /** The values in one load. */
  readonly width: number;
  /** A period is best a multiple of this many values. */
  readonly grain: number;
  /** Threads start up to this many values early, to touch whole lines. */
  readonly skewMask: number;
  /** Whether one thread must take all the steps, from left to right. */
  readonly inOrder?: boolean;
}

/** The shape of a team: `across` threads side by side in a period, and `down` periods at once. */
function teamFor(
  { blocks, length, columns, width, grain, skewMask, inOrder }: Source,
  { workgroupSize, busyThreads }: Tuning,
) {
  const size = length * columns + skewMask;
  const threadsWanted = Math.max(
    size / (width * FEWEST_TEAM_ROUNDS),
    Math.min(size / width, busyThreads / blocks, WARP),
  );
  const least = lcm(columns, length * columns >= LONGEST_TEAM_RUN * lcm(columns, grain) ? grain : width);
  if (least <= workgroupSize * width && !inOrder) {
    const most = 2 ** Math.floor(Math.log2((workgroupSize * width) / least));
    const period =
      least * Math.min(ceilPowerOfTwo((Math.max(threadsWanted, WARP / 2) * width) / least), most);
    return { period, across: period / width, down: 1, slabs: 1, copies: 1, kept: columns };
  }
  const down = inOrder
    ? 1
    : Math.min(ceilPowerOfTwo(size / least / FEWEST_TEAM_ROUNDS), workgroupSize / WARP);
  const across = Math.min(workgroupSize / down, least / width);
  const kept = across * width;
  return { period: least, across, down, slabs: Math.ceil(least / kept), copies: least / columns, kept };
}

/** The passes, and how many partial totals they keep. */
function planPasses(first: Source, outputs: number, tuning: Tuning): [Pass[], number] {
  const { workgroupSize, busyThreads } = tuning;
  const { blocks, columns } = first;
  const passes: Pass[] = [];
  for (let from = first, source = 0, destination = 0; ; ) {
    const { width, skewMask } = from;
    const size = from.length * columns;
    const team = teamFor(from, tuning);
    const { period, across, down, slabs, copies } = team;
    const steps = Math.ceil((size + skewMask) / (period * down));
    const busy = Math.ceil((steps * blocks * slabs * across * down) / busyThreads);
    // A pass more costs more than a few rounds.
    const isWhole = from.inOrder || steps <= LONGEST_TEAM_RUN / 2;
    const rounds = isWhole ? steps : clamp(busy, FEWEST_TEAM_ROUNDS * 2, LONGEST_TEAM_RUN);
    const parts = Math.ceil(steps / rounds);
    const teams = Math.floor(workgroupSize / (across * down));
    const sizes = {
      length: first.length,
      size,
      blocks,
      columns,
      outputs,
      width,
      skewMask,
      rounds,
      parts,
      teams,
    };
    passes.push({
      threads: Math.ceil((blocks * parts * slabs) / teams) * workgroupSize,
      parameters: { readsInput: passes.length ? 0 : 1, source, destination, ...sizes, ...team },
    });
    if (parts * copies === 1) return [passes, destination];
    from = { blocks, length: parts * copies, columns, width: 1, grain: 1, skewMask: 0 };
    source = destination;
    destination += blocks * from.length * columns;
  }
}

/** Declares `skew`, `hold` and `load` in the way that touches the fewest lines. */
function declareLoads(spec: Blocks, shader: Shader): Source {
  const { load, blocks, length, columns, stepAxes } = spec;
  const [outer, inner] = load.groups;
  const stridesIn = (address: Address, group: number): readonly number[] =>
    groupLayout(load, address, group).strides;
  const isFixed = (address: Address): boolean => !stridesIn(address, 1).slice(0, stepAxes).some(Boolean);
  const first = leadOf(load);
  const lead = first && streams(load, first.address, 1) ? first.address : undefined;
  const shift = lead && [lead.offset, ...stridesIn(lead, 0)];
  const isShifted = isLarge(load) && !!shift?.some((count) => count % 4);
  const moving = loadsOf(load).filter(
    (address) => address.strides.at(-1) && !(isFixed(address) && !address.terms.length),
  );
  const strays = moving.filter((address) =>
    isShifted ? !keepsStepWith(load, address, lead as Address, 1) : !isAligned(load, address, 1),
  );
  const inOrder = isShortReduction(blocks * columns, length);
  const canBeQuads = columns === 1 || columns % 4 === 0 || (length >= LONGEST_TEAM_RUN && !inOrder);
  const quads = !isLarge(load) || (strays.length === 0 && canBeQuads);
  // What four rows share, as the vector of a matrix product, is then loaded once for all four.
  const across =
    !quads && columns === 1 && blocks >= 4 && strays.some((address) => !stridesIn(address, 0).some(Boolean));
  const width = quads || across ? 4 : 1;
  shader.constants({ WIDTH: width, QUADS: quads, ACROSS: across });
  declareSkew(shader, 'skew', load, lead);
  const quadGroup = across ? 0 : quads ? 1 : undefined;
  const program = quads && isShifted ? { ...load, shifted: { lead } } : load;
  // `hold` gets a column, and its other lanes may run on into further rows.
  const longer = [outer, inner.map((count, axis) => (axis === 0 ? 4 * count : count))];
  const holding = quads ? { groups: longer, shifted: {} } : undefined;
  const holds = (address: Address): boolean => stepAxes > 0 && isFixed(address);
  shader.declareLoad('load', shader.declareHold(program, quadGroup, holds, holding), quadGroup);
  if (across) return { blocks: Math.ceil(blocks / 4), length, columns: 4, width, grain: width, skewMask: 0 };
  const isBytes = quads && !!first && isPacked(first.dtype);
  const line = isBytes ? 128 : 32;
  const skewMask = isLarge(load) && shift?.some((count) => count % line) ? line - 1 : 0;
  return { blocks, length, columns, width, grain: isBytes || !quads ? line : width, skewMask, inOrder };
}

/** One dispatch for rows that one team takes, and most often two for longer ones. */
export function launchTeams(spec: Blocks, shader: Shader): Launch {
  const { reducer, dtype, load, store, blocks, columns } = spec;
  const tuning = fittedTo(shader.target.tuning, load);
  const [files, totalBytes] = declareReducer(shader, reducer, resultDType(load));
  const [passes, partials] = planPasses(declareLoads(spec, shader), blocks * columns, tuning);
  shader.declareStore(store, undefined, dtype);
  const scratch = { type: 'Total', bytes: Math.max(partials, 1) * totalBytes };
  return shader.launch({
    files: [teamsFile, ...files],
    workgroupSize: tuning.workgroupSize,
    passes,
    scratch,
  });
}
