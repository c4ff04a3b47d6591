/**
 * The right-looking blocked elimination, in scratch space. Each panel of columns is factored, the rows beside its diagonal are solved for,
 * and their product is taken off the rest. Where a pass works is in its uniforms, so all panels of all sizes share a few shaders.
 */

import blocksFile from '../../../shaders/elimination/blocks.wgsl?raw';
import copyFile from '../../../shaders/elimination/copy.wgsl?raw';
import panelFile from '../../../shaders/elimination/panel.wgsl?raw';
import substituteFile from '../../../shaders/elimination/substitute.wgsl?raw';
import updateFile from '../../../shaders/elimination/update.wgsl?raw';
import workspaceFile from '../../../shaders/elimination/workspace.wgsl?raw';
import type { Launch, Pass, ShaderFactory } from '../../engine/backends/webgpu/launch.js';
import { clamp } from '../../engine/backends/webgpu/scheduling/sizes.js';
import { upTo } from '../../engine/basics/shape.js';
import { SMALL_WORKGROUP_SIZE } from '../../engine/basics/tuning.js';
import { endFiles, shaderWithEnds } from './ends.js';
import type { EliminationSpec } from './spec.js';
import { sizesOf, stagesOf } from './spec.js';
import { COPIED_QUADS, MOST_SCRATCH_BYTES, PANEL_COLUMNS, TILE_BLOCKS } from './tuning.js';

const PANEL = PANEL_COLUMNS / 4;

type Range = readonly [start: number, end: number];

/** Cuts a range into parts of at most `most`. */
const cut = ([start, end]: Range, most: number): Range[] =>
  upTo(Math.ceil((end - start) / most)).map((i) => [start + i * most, Math.min(start + (i + 1) * most, end)]);

/** See the file's header, and `workspace.wgsl` for the words. */
export function launchBlocked(spec: EliminationSpec, factory: ShaderFactory): Launch[] {
  const { tuning, maxLoopRounds } = factory.target;
  const { cooperates, workgroupSize, loopingWorkgroupSize } = tuning;
  const { factors, pivots, symmetric, solves, backward } = stagesOf(spec.task);
  const sizes = sizesOf(spec);
  const { count, rows, results } = sizes;
  const [down, firstSide, sides, steps] = [rows, sizes.columns, sizes.sides, sizes.steps].map((length) =>
    Math.ceil(length / 4),
  );
  const strips = firstSide + sides;
  // On hardware a row is whole lines of memory, and the copy of a panel follows the matrix.
  const across = cooperates ? Math.ceil((strips + 1) / PANEL) * PANEL : strips + 1;
  const size = 4 * down * (across + (cooperates ? PANEL : 0));
  const most = clamp(Math.floor(MOST_SCRATCH_BYTES / (16 * size)), 1, count);
  const bytes = 16 * size * most;

  const launches: Launch[] = [];
  // Each shader by its constants, which tell them all apart.
  const made = new Map<string, Launch>();
  let [skipped, slots] = [0, 0];
  const passOver = (
    threads: number,
    [first, end]: Range,
    [top, bottom]: Range,
    [left, right]: Range,
  ): Pass => ({
    threads: slots * threads,
    parameters: {
      ...sizes,
      down,
      across,
      firstSide,
      size,
      skipped,
      slots,
      first,
      end,
      top,
      bottom,
      left,
      right,
    },
    work: 64 * slots * (end - first || 1) * (bottom - top) * (right - left),
  });
  const add = (name: string, pass: Pass, make: () => Launch): void => {
    if (!made.has(name)) made.set(name, make());
    launches.push({ ...(made.get(name) as Launch), passes: [pass] });
  };
  const addInScratch = (
    file: string,
    threads: number,
    flags: Record<string, boolean | number>,
    pass: Pass,
  ): void =>
    add(`${Object.entries(flags)}`, pass, () => {
      const shader = factory.shader(true);
      shader.constants({ PANEL, COOPERATES: cooperates, ...flags });
      const files = [file, workspaceFile, blocksFile, ...endFiles];
      return shader.launch({
        files,
        workgroupSize: threads,
        passes: [pass],
        scratch: { type: 'vec4f', bytes },
      });
    });

  function copy(enters: boolean, height: number, width: number): void {
    const [RUN, ROUNDS] = cooperates ? [1, 1] : [4, COPIED_QUADS];
    const threads = height * Math.ceil(width / (RUN * ROUNDS)) + +!enters;
    const pass = passOver(threads, [0, 0], [0, height], [0, width]);
    add(`${enters}`, pass, () => {
      const shader = shaderWithEnds(spec, factory, enters, !enters);
      shader.constants({ ENTERS: enters, RUN, ROUNDS });
      const scratch = { type: 'f32', bytes };
      return shader.launch({
        files: [copyFile, ...endFiles],
        workgroupSize: loopingWorkgroupSize,
        passes: [pass],
        scratch,
      });
    });
  }

  function factor(panel: Range): void {
    const TEAM = !cooperates ? 1 : down > SMALL_WORKGROUP_SIZE ? workgroupSize : SMALL_WORKGROUP_SIZE;
    // For each of its strips, a lone thread goes down its blocks five times, and once more for each later strip.
    const share = cooperates ? PANEL : Math.max(Math.floor(maxLoopRounds / ((PANEL + 5) * down)), 1);
    for (const part of cut(panel, share)) {
      const pass = {
        ...passOver(TEAM, panel, [panel[0], down], part),
        serialSteps: (PANEL_COLUMNS * down) / TEAM,
      };
      addInScratch(panelFile, cooperates ? TEAM : loopingWorkgroupSize, { SYMMETRIC: symmetric, TEAM }, pass);
    }
  }

  function substitute(panel: Range, [left, right]: Range, BACKWARD: boolean): void {
    const flags = { BACKWARD, PIVOTS: pivots && !BACKWARD };
    addInScratch(
      substituteFile,
      loopingWorkgroupSize,
      flags,
      passOver(right - left, panel, panel, [left, right]),
    );
  }

  function update(panel: Range, blocks: Range, changed: Range): void {
    const [HIGH, WIDE] = cooperates ? [workgroupSize / TILE_BLOCKS, TILE_BLOCKS] : [2, 2];
    const tiles = cut(blocks, HIGH).length * cut(changed, WIDE).length;
    const pass = passOver(cooperates ? tiles * workgroupSize : tiles, panel, blocks, changed);
    const flags = { SYMMETRIC: symmetric, HIGH, WIDE };
    if (tiles) addInScratch(updateFile, cooperates ? workgroupSize : loopingWorkgroupSize, flags, pass);
  }

  const panels = cut([0, steps], PANEL);
  for (const part of cut([0, count], most)) {
    [skipped, slots] = [part[0], part[1] - part[0]];
    copy(true, 4 * down, 4 * across);
    for (const panel of spec.task === 'upper' ? [] : panels) {
      const [first, end] = panel;
      const rest: Range = [factors ? end : firstSide, strips];
      if (factors) factor(panel);
      // Only `lu` needs the multipliers of earlier panels in their final order.
      if (spec.task === 'lu' && first) substitute(panel, [0, strips], false);
      else if (!symmetric && rest[0] < strips) substitute(panel, rest, false);
      update(panel, [end, down], rest);
    }
    for (const panel of solves && backward ? [...panels].reverse() : []) {
      substitute(panel, [firstSide, strips], true);
      update(panel, [0, panel[0]], [firstSide, strips]);
    }
    copy(false, rows, results);
  }
  return launches;
}
