import windowsFile from '../../../shaders/convolution/windows.wgsl?raw';
import type { ShaderFactory, Work } from '../../engine/backends/webgpu/launch.js';
import { sizeOf } from '../../engine/basics/shape.js';
import { LARGE_PROGRAM } from '../../engine/basics/tuning.js';
import { boundedPasses } from '../matmul/passes.js';
import type { WindowsSpec } from './direct.js';
import { areaOf, overhangs } from './sliding.js';
import { LONGEST_SHARING_STRIDE, ROWS_PER_THREAD, UNROLLED_TAPS } from './tuning.js';

/** What the shader has of each axis, as `sizeY`, `sizeX` and so on. */
const FIELDS = ['size', 'count', 'taps', 'stride', 'dilation', 'before'] as const;

/** One dispatch. Only large work gets a pipeline for the height and the stride of its window. */
export function launchWindows(
  { fold, sliding, image, filter, store }: WindowsSpec,
  factory: ShaderFactory,
): Work {
  const shader = factory.shader();
  const { cooperates, loopingWorkgroupSize: workgroupSize } = shader.target.tuning;
  const [down, across] = sliding;
  const [batch, , , columns] = store.groups.flat();
  const depth = fold === 'dense' ? image.groups[3][0] : 1;
  // On a GPU, single values keep the loads of neighbouring threads together, whatever the number of channels.
  const lanes = cooperates || columns < 4 ? 1 : 4;
  // A GPU needs its threads more than it needs them to share loads.
  const work = sizeOf(store.groups.flat()) * (cooperates ? 1 : depth);
  const isTall = work >= LARGE_PROGRAM && 2 * down.count > ROWS_PER_THREAD * down.dilation;
  const rows = isTall ? ROWS_PER_THREAD : 1;
  const shares = isTall && down.stride <= Math.min(down.taps, LONGEST_SHARING_STRIDE);
  const chunks = shares ? Math.ceil(down.taps / (lanes > 1 ? UNROLLED_TAPS : 2 * UNROLLED_TAPS)) : down.taps;
  const taps = Math.ceil(down.taps / chunks);
  const stride = shares ? down.stride : 1;
  shader.constants({
    DENSE: fold === 'dense',
    MAX: fold === 'max',
    QUADS: lanes > 1,
    PADDED: !isTall || sliding.some(overhangs),
    RAGGED: taps * chunks > down.taps,
    LANES: lanes,
    ROWS: rows,
    TAPS: taps,
    STRIDE: stride,
    SPAN: (rows - 1) * stride + taps,
  });
  const lanesOf = (type: string): string => (lanes > 1 ? `vec4<${type}>` : type);
  shader.declare(`alias Floats = ${lanesOf('f32')};`);
  shader.declare(`alias Total = ${lanesOf(filter ? 'f32' : 'i32')};`);
  shader.declare(`alias Pixel = ${fold === 'dense' ? 'f32' : 'Total'};`);
  const quadGroup = lanes > 1 ? 3 : undefined;
  shader.declareLoad('image', image, fold === 'dense' ? undefined : quadGroup);
  if (filter) shader.declareLoad('weight', filter, quadGroup);
  shader.declareStore(store, quadGroup, 'float32');

  const sizes = {
    slots: Math.ceil(columns / lanes),
    bands: isTall ? Math.ceil(down.count / (rows * down.dilation)) * down.dilation : down.count,
    rounds: chunks * across.taps * depth,
    gap: (down.stride * down.dilation) / stride,
    depth,
  };
  const axes = sliding.flatMap((slide, axis) => FIELDS.map((name) => [name + 'YX'[axis], slide[name] >>> 0]));
  const passes = boundedPasses(
    batch * sizes.bands * across.count * sizes.slots,
    areaOf(sliding) * depth * rows * lanes,
    (first, end) => ({
      threads: end - first,
      parameters: { first, end, ...sizes, ...Object.fromEntries(axes) },
    }),
  );
  return { launches: [shader.launch({ files: [windowsFile], workgroupSize, passes })] };
}
