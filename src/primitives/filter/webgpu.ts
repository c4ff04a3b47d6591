/** Reduce-then-scan. Each level leaps by its own power of the filter's matrix, so the rounding of that matrix never adds up for long. */

import cellsFile from '../../../shaders/filter/cells.wgsl?raw';
import valuesFile from '../../../shaders/filter/values.wgsl?raw';
import stripsFile from '../../../shaders/series/strips.wgsl?raw';
import type { Shader } from '../../engine/backends/webgpu/codegen/shader.js';
import type { ShaderFactory, Work } from '../../engine/backends/webgpu/launch.js';
import { sizeOf, upTo } from '../../engine/basics/shape.js';
import { StripGrid } from '../series/strips.js';
import { FILTER_BAND, FILTER_FAN_IN, FILTER_RUN, SOFTWARE_RUN } from '../series/tuning.js';
import type { FilterSpec } from './index.js';
import { type Matrix, overSilence, overSteps } from './state-space.js';

/**
 * Declares the product of `matrix` with the state and, if it has more columns, a quad `x`. No section depends on a later one, and no
 * output on a later input. Those terms are left out, since a NaN would spread through a zero.
 */
function declareProduct(shader: Shader, name: string, matrix: Matrix, size: number, isOutput = false): void {
  const rows = matrix.map((row, i) =>
    row.flatMap((entry, j) => {
      if (j < size ? !isOutput && j > (i | 1) : isOutput && j - size > i) return [];
      return `${shader.literal(entry, 'float32')} * ${j < size ? `state[${j}]` : `x[${j - size}]`}`;
    }),
  );
  const type = isOutput ? 'vec4f' : 'State';
  const quad = matrix[0].length > size ? ', x: vec4f' : '';
  // The inputs come first, as the state may be far larger.
  const sums = rows.map((terms) => terms.reverse().join(' + '));
  shader.declare(`fn ${name}(state: State${quad}) -> ${type} { return ${type}(${sums.join(', ')}); }`);
}

/** One dispatch if a series is a single strip, and two more for each level of cells. */
export function launchFilter(spec: FilterSpec, factory: ShaderFactory): Work {
  const { sections, load, store } = spec;
  const { tuning } = factory.target;
  const { cooperates } = tuning;
  const size = 2 * sections.length;
  const grid = new StripGrid(spec, tuning);
  const { workgroupSize } = grid;

  const length = sizeOf(load.groups[1]);
  const runLength = Math.min(cooperates ? FILTER_RUN : SOFTWARE_RUN, 4 * Math.ceil(length / 4));
  const allRuns = Math.ceil(length / runLength);
  const runs = Math.ceil(allRuns / Math.ceil(allRuns / grid.mostRuns));
  const fanIn = cooperates ? FILTER_FAN_IN : SOFTWARE_RUN / 4;
  // Of each level: where its items start in the scratch space, and how many steps one stands for.
  const levels = [
    { length, stripLength: Math.min(runs * runLength, length), runs, runLength, first: 0, span: 1 },
  ];
  let end = 0;
  for (let top = levels[0]; top.length > top.stripLength; top = levels[levels.length - 1]) {
    const cells = Math.ceil(top.length / top.stripLength) - 1;
    levels.push({
      length: cells,
      stripLength: fanIn,
      runs: 1,
      runLength: fanIn,
      first: end,
      span: top.span * top.stripLength,
    });
    end += cells * grid.rows;
  }

  const launchLevel = (height: number, summarises: number) => {
    const { span, ...level } = levels[height];
    const { first: above = 0, length: cells = 0 } = levels[height + 1] ?? {};
    const shader = factory.shader(height > 0);
    shader.declare(`alias State = array<f32, ${size}>;`);
    shader.declare(
      `fn plus(a: State, b: State) -> State { return State(${upTo(size).map((i) => `a[${i}] + b[${i}]`)}); }`,
    );
    if (height > 0) {
      declareProduct(shader, 'overCell', overSilence(sections, span), size);
    } else {
      const [next, outputs] = overSteps(sections, 4);
      declareProduct(shader, 'advance', next, size);
      declareProduct(shader, 'outputs', outputs, size, true);
      if (cooperates) {
        declareProduct(shader, 'overRun', overSilence(sections, runLength), size);
        declareProduct(shader, 'overBand', overSilence(sections, runLength * FILTER_BAND), size);
      }
      shader.constants({ STAGED: cooperates, TILE: workgroupSize * FILTER_RUN, BAND: FILTER_BAND });
      shader.declareLoad('load', load, cooperates ? undefined : 1);
      shader.declareStore(store, cooperates ? undefined : 1, 'float32');
    }
    return shader.launch({
      files: [stripsFile, height > 0 ? cellsFile : valuesFile],
      workgroupSize,
      passes: [grid.pass(level, cells + 1 - summarises, { summarises, above, cells })],
      scratch: { type: 'State', bytes: 4 * size * Math.max(end, 1) },
    });
  };
  const heights = upTo(levels.length);
  return {
    launches: [
      ...heights.slice(0, -1).map((height) => launchLevel(height, 1)),
      ...heights.reverse().map((height) => launchLevel(height, 0)),
    ],
  };
}
