/** The sizes of the tiles, blocks and packed planes that packed.ts works with. */

import type { WindowsSpec } from './direct.js';
import { areaOf } from './sliding.js';
import { BLOCK_BYTES, FEWEST_BLOCK_PIXELS, FEWEST_BLOCK_ROWS } from './tuning.js';

/** Pairs are for the axis down and the one across. */
export interface Blocking {
  /** What a vector holds four of: a dense filter's columns, an image's channels, or where those are too few, pixels of a row. */
  readonly lanes: 'columns' | 'channels' | 'pixels';
  /** The channels of the result, and those that each of them sums over. */
  readonly columns: number;
  readonly depth: number;
  /** The terms of one result. */
  readonly steps: number;
  /** A panel is the channels of the result that a tile has, in these many vectors. */
  readonly panels: number;
  readonly panelColumns: number;
  readonly vectors: number;
  /** The bytes of its weights. */
  readonly panelBytes: number;
  /** The length of a tile. With its operands it must fit sixteen registers. */
  readonly tileVectors: number;
  readonly tilePixels: number;
  /** The results in a block. */
  readonly sides: readonly number[];
  /** The phases of the stride that have a tap, and the cells that a plane has beyond its block's results. */
  readonly phases: readonly number[];
  readonly halos: readonly number[];
  /** The cells in a row of a plane, and of the totals. */
  readonly pitch: number;
  readonly cellBytes: number;
  readonly planeBytes: number;
  readonly packedBytes: number;
  /** The bytes from a total to that of the next pixel, and to that of the next channel. */
  readonly totalStrides: readonly number[];
  readonly totalBytes: number;
}

/** The length of the fewest equal parts of `count` that are at most `most` long. */
const evenly = (count: number, most: number): number => Math.ceil(count / Math.ceil(count / Math.ceil(most)));

/** An odd number of cache lines, so that planes do not compete for the same few sets. */
const inOddLines = (bytes: number): number => 64 * (Math.ceil(bytes / 64) | 1);

/** See the file's header. */
export function blockingOf({ fold, sliding, image, store }: WindowsSpec, fusesProducts: boolean): Blocking {
  const [down, across] = sliding;
  const [[channels], [columns]] = [image.groups[3], store.groups[3]];
  const depth = fold === 'dense' ? channels : 1;
  const steps = areaOf(sliding) * depth;
  const lanes = columns < 4 && across.count >= 4 ? 'pixels' : fold === 'dense' ? 'columns' : 'channels';
  const vectors = lanes === 'columns' ? 2 : 1;
  const panelColumns = lanes === 'pixels' ? 1 : 4 * vectors;
  const panels = Math.ceil(columns / panelColumns);
  const tileVectors = lanes !== 'columns' ? 8 : fusesProducts && across.count > 4 ? 6 : 4;
  const tilePixels = lanes === 'pixels' ? 4 * tileVectors : tileVectors;
  const cellBytes = lanes === 'channels' ? 16 : 4;

  const phases = sliding.map(({ taps, stride }) => Math.min(taps, stride));
  const halos = sliding.map(({ taps, stride, dilation }) => (Math.ceil(taps / stride) - 1) * dilation);
  const planes = Math.ceil((4 * channels) / cellBytes) * phases[0] * phases[1];
  const fewest = fold === 'dense' ? FEWEST_BLOCK_PIXELS : FEWEST_BLOCK_PIXELS / 4;
  const pixels = Math.max(BLOCK_BYTES / (planes * cellBytes + 4 * columns), fewest);
  // A halo is packed again for each block, so a block is at least twice as long.
  const width = evenly(
    across.count,
    Math.max(pixels / Math.min(down.count, FEWEST_BLOCK_ROWS), 2 * halos[1]),
  );
  const height = evenly(down.count, Math.max(pixels / width, 2 * halos[0]));
  const pitch = width + halos[1];
  const planeBytes = inOddLines((height + halos[0]) * pitch * cellBytes);
  const places = (height - 1) * pitch + width + tilePixels;
  return {
    lanes,
    columns,
    depth,
    steps,
    panels,
    panelColumns,
    vectors,
    panelBytes: inOddLines(16 * vectors * steps),
    tileVectors,
    tilePixels,
    sides: [height, width],
    phases,
    halos,
    pitch,
    cellBytes,
    planeBytes,
    packedBytes: planes * planeBytes + tilePixels * cellBytes,
    totalStrides: lanes === 'pixels' ? [4, 4 * places] : [inOddLines(4 * panels * panelColumns), 4],
    totalBytes: places * inOddLines(4 * panels * panelColumns),
  };
}
