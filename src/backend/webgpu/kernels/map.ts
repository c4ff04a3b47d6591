import mapFile from '../../../../shaders/map.wgsl?raw';
import { type Shape, sizeOf } from '../../../core/shape.js';
import { scalarOps } from '../../../graph/scalar-ops.js';
import type { MapKernel } from '../../../plan/kernel.js';
import { isLarge } from '../codegen/expression.js';
import { declareStore, type Output } from '../codegen/functions.js';
import { declareHold } from '../codegen/held.js';
import type { Launch, Shader } from '../codegen/shader.js';

/** Unrolling past this much work for each lane only lengthens compilation. */
const UNROLLED_COST = 48;
/** With fewer rows than this for each that a thread takes, too many threads would overhang the end. */
const FEWEST_BANDS = 4;

/** How many leading axes it takes to make `rows` rows. */
const axesFor = (shape: Shape, rows: number): number =>
  1 + shape.findIndex((_, axis) => sizeOf(shape.slice(0, axis + 1)) >= rows);

/** One dispatch that writes an expression. */
export function launchMap({ store }: MapKernel, output: Output, shader: Shader): Launch {
  const { workgroupSize, quadsPerThread, rowsPerThread } = shader.target.tuning;
  const [shape] = store.groups;
  const quads = Math.ceil(sizeOf(shape) / 4);
  const leading = isLarge(store) && shape.length > 1 ? axesFor(shape, FEWEST_BANDS * rowsPerThread) : 0;
  const program = declareHold(
    shader,
    store,
    0,
    ({ strides }) => leading > 0 && strides.slice(0, leading).every((stride) => stride === 0),
  );
  const cost = store.instructions.reduce(
    (sum, step) => sum + (step.kind === 'apply' ? (scalarOps[step.op].cost ?? 1) : 1),
    0,
  );
  const count = program.held ? rowsPerThread : Math.min(Math.ceil(UNROLLED_COST / cost), quadsPerThread);
  shader.constants({ QUADS: count });
  declareStore(shader, program, output, 0);
  // The fewest quads that are a whole number of rows.
  const rowLength = sizeOf(shape.slice(leading));
  const period = program.held ? rowLength / (rowLength % 2 ? 1 : rowLength % 4 ? 2 : 4) : 1;
  const gap = Math.ceil(workgroupSize / period) * period;
  const passes = [
    { threads: Math.ceil(quads / (gap * count)) * gap, parameters: { lastQuad: quads - 1, gap } },
  ];
  return shader.launch({ files: [mapFile], workgroupSize, passes });
}
