import mapFile from '../../../../shaders/map.wgsl?raw';
import { sizeOf } from '../../../core/shape.js';
import type { Address, MapKernel } from '../../../plan/kernel.js';
import { isLarge } from '../codegen/expression.js';
import { declareStore, type Output } from '../codegen/functions.js';
import { declareHold, isPlainLoad } from '../codegen/held.js';
import type { Launch, Shader } from '../codegen/shader.js';
import { sharedQuads, unrolledQuads } from './unrolling.js';

/** A thread takes more rounds only while that leaves this many workgroups. */
const FEWEST_WORKGROUPS = 16;

/** Over how many leading axes an address stays the same; Infinity if it never moves. */
const stillAxes = ({ strides }: Address): number =>
  strides.some(Boolean) ? strides.findIndex(Boolean) : Infinity;

/** One dispatch that writes an expression. */
export function launchMap({ store }: MapKernel, output: Output, shader: Shader): Launch {
  const { workgroupSize, rounds } = shader.target.tuning;
  const [shape] = store.groups;
  const quads = sharedQuads(shader, store);
  const [width, unrolled] = [4 * quads, Math.ceil(unrolledQuads(shader, store) / quads)];
  const pieces = Math.ceil(sizeOf(shape) / width);

  const counts = store.instructions.map((step) => (isPlainLoad(step) ? stillAxes(step.address) : 0));
  // The axes that number the rows, if anything is broadcast over rows.
  const leading = Math.min(...counts.filter(Boolean));
  // The fewest pieces that are a whole number of rows.
  const rowLength = sizeOf(shape.slice(leading));
  const period = rowLength / (rowLength % 2 ? 1 : rowLength % 4 ? 2 : width);
  // With very few rows, most of a thread's pieces would lie past the end.
  const holds = leading < Infinity && (!isLarge(store) || pieces >= unrolled * period);
  const program = declareHold(shader, { ...store, quads }, 0, (address) => holds && stillAxes(address) > 0);
  shader.constants({ WIDTH: width, PIECES: unrolled });
  declareStore(shader, program, output, 0);

  const gap = holds ? Math.ceil(workgroupSize / period) * period : workgroupSize;
  const filled = Math.ceil(pieces / (FEWEST_WORKGROUPS * workgroupSize * unrolled));
  const span = gap * unrolled * (holds ? Math.min(rounds, filled) : 1);
  const passes = [{ threads: Math.ceil(pieces / span) * gap, parameters: { pieces, gap, span } }];
  return shader.launch({ files: [mapFile], workgroupSize, passes });
}
