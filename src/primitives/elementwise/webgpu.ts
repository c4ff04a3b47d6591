import elementsFile from '../../../shaders/elementwise/elements.wgsl?raw';
import writeFile from '../../../shaders/elementwise/write.wgsl?raw';
import type { Shader } from '../../engine/backends/webgpu/codegen/shader.js';
import type { Launch, Pass, ShaderFactory, Transfer, Work } from '../../engine/backends/webgpu/launch.js';
import { isAligned } from '../../engine/backends/webgpu/scheduling/streaming.js';
import { sharedQuads, unrolledQuads } from '../../engine/backends/webgpu/scheduling/unrolling.js';
import { bytesOf, isPacked } from '../../engine/basics/dtype.js';
import { isContiguous } from '../../engine/basics/layout.js';
import { lcm } from '../../engine/basics/multiples.js';
import { sizeOf } from '../../engine/basics/shape.js';
import type { Tuning } from '../../engine/basics/tuning.js';
import { FEWEST_UNROLLED_WRITES, FEWEST_WORKGROUPS, WARP } from '../../engine/basics/tuning.js';
import type { BufferType } from '../../engine/plan/kernel.js';
import type { Address, Store } from '../../engine/plan/program.js';
import { isLarge, isPlainLoad, loadsOf } from '../../engine/plan/program.js';
import type { WriteSpec } from './kernel.js';
import { launchTransposing } from './transpose.js';

/** The buffer command that does the work of `store`, if it only copies or zeroes one stretch of whole words. */
function transferFor({ instructions, results, target }: Store, { dtype }: BufferType): Transfer | undefined {
  if (instructions.length > 1 || results.length > 1 || !isContiguous(target)) return undefined;
  const [only] = instructions;
  const to = bytesOf(dtype, target.offset);
  const bytes = bytesOf(dtype, sizeOf(target.shape));
  if (to % 4 || bytes % 4) return undefined;
  if (only.kind === 'literal' && Object.is(only.value, 0)) return { to, bytes };
  if (only.kind !== 'load' || !isContiguous(only.address)) return undefined;
  const from = bytesOf(dtype, only.address.offset);
  return from % 4 ? undefined : { from, to, bytes };
}

/** Over how many leading axes an address stays the same; Infinity if it never moves. */
const stillAxes = ({ strides }: Address): number =>
  strides.some(Boolean) ? strides.findIndex(Boolean) : Infinity;

/** What a thread writes at a time: `count` pieces of `width` neighbouring elements, out of `total` pieces. */
interface Pieces {
  readonly width: number;
  readonly count: number;
  readonly total: number;
}

/** If a thread should hold the values that are broadcast over rows: the fewest pieces that are a whole number of rows. */
function periodOfHeldValues(store: Store, { width, count, total }: Pieces): number | undefined {
  const counts = store.instructions.map((step) => (isPlainLoad(step) ? stillAxes(step.address) : 0));
  // The axes that number the rows.
  const leading = Math.min(...counts.filter(Boolean));
  if (leading === Infinity) return undefined;
  const rowLength = sizeOf(store.groups[0].slice(leading));
  const period = rowLength / (rowLength % 2 ? 1 : rowLength % 4 ? 2 : width);
  // With very few rows, most of a thread's pieces would lie past the end.
  return !isLarge(store) || total >= count * period ? period : undefined;
}

/** A thread's pieces lie a gap apart: a workgroup, or with a `period` whole rows, and then it takes several rounds. */
function threadLayout(
  { workgroupSize, rounds, cooperates }: Tuning,
  { width, count, total }: Pieces,
  period?: number,
): Pass {
  // If there are rows enough, the gap is whole lines of memory too.
  const inLines = period && lcm(period, Math.ceil(WARP / width));
  const grain = cooperates && inLines && inLines * count * rounds <= total ? inLines : period;
  const gap = grain ? Math.ceil(workgroupSize / grain) * grain : workgroupSize;
  const filled = Math.ceil(total / (FEWEST_WORKGROUPS * workgroupSize * count));
  const span = gap * count * (period ? Math.min(rounds, filled) : 1);
  return { threads: Math.ceil(total / span) * gap, parameters: { pieces: total, gap, span } };
}

/** One dispatch in which threads follow the order of the output. */
function launchInOrder(store: Store, shader: Shader): Launch {
  const { tuning } = shader.target;
  const quads = sharedQuads(shader, store);
  const width = 4 * quads;
  const count = Math.ceil(unrolledQuads(shader, store) / quads);
  const pieces = { width, count, total: Math.ceil(sizeOf(store.groups[0]) / width) };
  const period = periodOfHeldValues(store, pieces);
  // Written out, the pieces take several times as long to compile.
  const isUnrolled = sizeOf(store.groups[0]) >= FEWEST_UNROLLED_WRITES;
  shader.constants({
    WIDTH: width,
    PIECES: isUnrolled ? count : 1,
    LOOPS: !!period || !isUnrolled,
    REPEATS: tuning.avoidsBranches,
  });
  shader.declareStore(
    shader.declareHold({ ...store, quads }, 0, (address) => !!period && stillAxes(address) > 0),
    0,
  );
  const passes = [threadLayout(tuning, pieces, period)];
  return shader.launch({ files: [writeFile], workgroupSize: tuning.workgroupSize, passes });
}

/** Whether neighbouring quads would be scattered in memory. Bytes are best written as whole words, unless they come from far apart. */
function scattersQuads(store: Store, { dtype }: BufferType): boolean {
  const isHeld = (address: Address): boolean => address.terms.length === 0 && stillAxes(address) > 0;
  const moving = loadsOf(store).filter((address) => address.strides.at(-1) && !isHeld(address));
  const strays = moving.filter((address) => !isAligned(store, address, 0));
  const isFar = ({ strides }: Address): boolean => Math.abs(strides.at(-1) as number) >= WARP / 4;
  return (
    store.results.length > 1 ||
    !isAligned(store, store.target, 0) ||
    strays.some((address) => !isPacked(dtype) || isFar(address))
  );
}

/** Their arithmetic is so much code that a quad of it would take long to compile. */
const usesDoubles = ({ instructions }: Store): boolean =>
  instructions.some(({ dtype }) => dtype === 'float64');

/** One dispatch in which a thread takes single elements. */
function launchElements(store: Store, shader: Shader): Launch {
  const { workgroupSize } = shader.target.tuning;
  const size = sizeOf(store.groups[0]);
  const count = usesDoubles(store) ? 1 : 2 * unrolledQuads(shader, store);
  shader.constants({ ELEMENTS: count });
  shader.declareStore(store);
  return shader.launch({
    files: [elementsFile],
    workgroupSize,
    passes: [{ threads: Math.ceil(size / count), parameters: { size } }],
  });
}

/** A buffer command, or one dispatch that writes the expression. */
export function launchWrite({ store }: WriteSpec, factory: ShaderFactory): Work {
  const transfer = transferFor(store, factory.output);
  if (transfer) return { transfer };
  const shader = factory.shader();
  if (usesDoubles(store)) return { launches: [launchElements(store, shader)] };
  const mustCoalesce =
    shader.target.tuning.cooperates && isLarge(store) && scattersQuads(store, factory.output);
  const launch = mustCoalesce
    ? (launchTransposing(store, shader) ?? launchElements(store, shader))
    : launchInOrder(store, shader);
  return { launches: [launch] };
}
