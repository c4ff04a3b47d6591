/** The schedule of a scan on hardware: workgroups take tiles through their memory. */

import tilesFile from '../../../shaders/scan/tiles.wgsl?raw';
import type { Shader } from '../../engine/backends/webgpu/codegen/shader.js';
import type { Launch, Pass } from '../../engine/backends/webgpu/launch.js';
import { ceilPowerOfTwo, clamp, fittedTo } from '../../engine/backends/webgpu/scheduling/sizes.js';
import { declareSkew } from '../../engine/backends/webgpu/scheduling/streaming.js';
import { sizeOf, upTo } from '../../engine/basics/shape.js';
import type { Tuning } from '../../engine/basics/tuning.js';
import {
  MOST_SCAN_TILES,
  SCAN_WORDS_PER_THREAD,
  SHORT_ROW,
  SHORTEST_SCAN_SPAN,
} from '../../engine/basics/tuning.js';
import { groupLayout, leadOf, regroup, resultDType } from '../../engine/plan/program.js';
import type { ScanSpec } from './index.js';
import { declareScanner } from './scanners.js';

/** The phases, with the numbers that the shader gives them. */
enum Phase {
  SummariseSpans,
  CarryOverSpans,
  ScanSpans,
}

/** There is memory for the bands of all a workgroup's series together: one for this many threads. */
const THREADS_PER_BAND = 4;

/** Blocks of `[length, columns]`, one after another. */
interface Geometry {
  readonly blocks: number;
  readonly length: number;
  readonly columns: number;
}

/** How a workgroup shares `count` steps of `width` columns in each of `blocksPerTile` blocks among its threads. */
function chunksFor(
  { blocks, columns }: Geometry,
  count: number,
  width: number,
  blocksPerTile: number,
  workgroupSize: number,
) {
  const lanes = width * blocksPerTile;
  const chunkLength = Math.max(Math.ceil(count / Math.floor(workgroupSize / lanes)), Math.min(count, 2));
  const chunks = Math.ceil(count / chunkLength);
  const bands = clamp(Math.floor(workgroupSize / THREADS_PER_BAND / lanes), 1, Math.ceil(Math.sqrt(chunks)));
  const slabs = Math.ceil(columns / width);
  const tiles = Math.ceil(blocks / blocksPerTile) * slabs;
  return {
    tileLength: count,
    width,
    blocksPerTile,
    lanes,
    chunkLength,
    chunks,
    bandLength: Math.ceil(chunks / bands),
    slabs,
    tiles,
  };
}

/** The passes, and how many cells they keep. A tile has `size` items, and one thread may replay at most `maxRounds`. */
function planPasses(
  geometry: Geometry,
  size: number,
  maxRounds: number,
  { workgroupSize, busyThreads }: Tuning,
): [Pass[], number] {
  const { blocks, length, columns } = geometry;
  const width = columns <= workgroupSize ? columns : workgroupSize / 2;
  const tileLength = Math.min(Math.floor(size / width), length);
  const fitting =
    width === columns ? Math.floor(Math.min(size / (length * width), workgroupSize / width)) : 1;
  const tile = chunksFor(geometry, tileLength, width, clamp(fitting, 1, blocks), workgroupSize);
  const count = Math.ceil(length / tileLength);
  const series = blocks * columns;
  // The cells must be few beside the items.
  const fewest = Math.min(Math.ceil(SHORTEST_SCAN_SPAN / tileLength), MOST_SCAN_TILES);
  const busy = Math.floor((count * tile.tiles * workgroupSize) / busyThreads);
  const spanLength =
    tileLength *
    (count <= MOST_SCAN_TILES ? count : Math.max(Math.min(busy, MOST_SCAN_TILES / 2) | 0, fewest));
  const total = Math.ceil(length / spanLength);
  const pass = (phase: Phase, shape: typeof tile, spans: number, firstSpan = 0): Pass => ({
    threads: shape.tiles * spans * workgroupSize,
    parameters: {
      phase,
      groups: shape.tiles * spans,
      spans,
      firstSpan,
      spanLength,
      series,
      ...geometry,
      ...shape,
    },
  });
  const passes = total > 1 ? [pass(Phase.SummariseSpans, tile, total - 1)] : [];
  // A dispatch takes only as many spans as it could replay.
  const most = Math.max(Math.floor(maxRounds / spanLength), 1);
  for (let first = 0; first < total - 1; first += most) {
    const spans = Math.min(most, total - 1 - first);
    const lanes = workgroupSize / Math.min(ceilPowerOfTwo(spans / 4), workgroupSize);
    const together = clamp(Math.floor(lanes / columns), 1, blocks);
    passes.push(
      pass(
        Phase.CarryOverSpans,
        chunksFor(geometry, spans, Math.min(lanes, columns), together, workgroupSize),
        1,
        first,
      ),
    );
  }
  return [[...passes, pass(Phase.ScanSpans, tile, total)], total > 1 ? total * series : 1];
}

/** One dispatch for series of a few tiles, and three for longer ones. */
export function launchTiles({ rule, initial, load, store }: ScanSpec, shader: Shader): Launch {
  const { maxLoopRounds } = shader.target;
  const dtype = resultDType(initial);
  const [rows, steps] = load.groups;
  const pace = Math.abs(groupLayout(store, store.target, 1).strides[0] ?? 0);
  const outer = groupLayout(store, store.target, 0).strides.filter((stride) => stride > pace).length;
  // A small tile of many columns would have very few steps.
  const isNarrow = sizeOf(rows.slice(outer)) <= SHORT_ROW;
  const fitted = isNarrow ? fittedTo(shader.target.tuning, load) : shader.target.tuning;
  const words = SCAN_WORDS_PER_THREAD * fitted.workgroupSize;
  // Items of two words have large summaries too, of which only half as many fit.
  const tuning = { ...fitted, workgroupSize: fitted.workgroupSize / load.results.length };
  const { workgroupSize } = tuning;
  const axes = upTo(rows.length + steps.length);
  const order = [...axes.slice(0, outer), ...axes.slice(rows.length), ...axes.slice(outer, rows.length)];
  const [flatLoad, flatStore] = [regroup(load, order, [order.length]), regroup(store, order, [order.length])];
  const { files, cellBytes, replays } = declareScanner(shader, rule, dtype);

  shader.constants({ WORDS: words, PAIRS: load.results.length > 1, BANDS: workgroupSize / THREADS_PER_BAND });
  if (load.results.length === 1) shader.declare('alias Item = Value;');
  declareSkew(shader, 'loadSkew', flatLoad, leadOf(flatLoad)?.address);
  declareSkew(shader, 'storeSkew', flatStore, flatStore.target);
  shader.declareLoad('initial', initial);
  shader.declareLoad('load', flatLoad);
  shader.declareStore(flatStore, undefined, dtype);
  const geometry = {
    blocks: sizeOf(rows.slice(0, outer)),
    length: sizeOf(steps),
    columns: sizeOf(rows.slice(outer)),
  };
  // A thread may replay its series twice: to carry the state on, and for its own chunk.
  const maxRounds = replays ? maxLoopRounds / 2 : Infinity;
  const [passes, cells] = planPasses(geometry, words / load.results.length, maxRounds, tuning);
  return shader.launch({
    files: [tilesFile, ...files],
    workgroupSize,
    passes,
    scratch: { type: 'Cell', bytes: cells * cellBytes },
  });
}
