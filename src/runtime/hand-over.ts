/** Values to and from other WebGPU code, with no trip through the host. Both ways it is a copy, so tensors stay immutable. */
import type { WebGpuBackend } from '../backend/webgpu/backend.js';
import { wholeWords } from '../backend/webgpu/download.js';
import { COPY_SRC, usages } from '../backend/webgpu/flags.js';
import { integer, options } from '../core/arguments.js';
import { bytesOf, checkDType, type DType } from '../core/dtype.js';
import { invalid, outOfRange, show, wrongType } from '../core/errors.js';
import { checkShape, type Shape } from '../core/shape.js';
import { cast, constant, underlying } from '../graph/build.js';
import { Node } from '../graph/node.js';
import { Storage } from '../graph/storage.js';
import { currentBackend, currentGpu } from './backends.js';
import { checkFits, start, throwIfSpoiled, withBackend } from './execute.js';

/** Row-major values in a buffer of the device that `getDevice` gives. `uint8` and `bool` take a byte each. */
export interface BufferValues {
  /** It needs the usage `COPY_SRC`. It is copied at the call, and may then be changed or destroyed. */
  buffer: GPUBuffer;
  /** TensorFlow.js's option. It is accepted, and the values are copied all the same. */
  zeroCopy?: boolean;
}

/** The options of `toGPUBuffer`. */
export interface BufferOptions {
  /** `GPUBufferUsage` flags to add to `STORAGE`, `COPY_SRC` and `COPY_DST`. */
  usage?: number;
}

/** @internal Commands that read or fill a storage's buffer. */
export type Commands = (encoder: GPUCommandEncoder, buffer: GPUBuffer) => void;

/** Whether a user's values are in a buffer, and not on the host. A typed array and a tensor have a `buffer` too. */
export const isBufferValues = (values: unknown): values is BufferValues =>
  typeof values === 'object' &&
  values !== null &&
  'buffer' in values &&
  !ArrayBuffer.isView(values) &&
  !('rank' in values);

function requireGpu(): WebGpuBackend {
  const gpu = currentGpu();
  if (gpu) return gpu;
  throw invalid(
    `a GPUBuffer needs the WebGPU backend. Call await ${currentBackend() ? "setBackend('webgpu')" : 'ready({device})'} first.`,
  );
}

/** @internal Submits `commands` now, on the buffer of an evaluated node or, if it `isNew`, to fill it. */
export function submit(
  gpu: WebGpuBackend,
  storage: Storage,
  isNew: boolean,
  commands: Commands,
): Promise<unknown> {
  const batch = gpu.begin([]);
  try {
    batch.access(storage, isNew, commands);
  } catch (error) {
    batch.finish([]).catch(() => {});
    if (isNew) storage.free();
    throw error;
  }
  return batch.finish([]);
}

/** @internal A node whose buffer `commands` fill. If they fail, its reads reject. */
export function fromCommands(gpu: WebGpuBackend, shape: Shape, dtype: DType, commands: Commands): Node {
  const node = new Node(shape, dtype);
  checkFits(node, gpu);
  const storage = new Storage(dtype, node.size);
  submit(gpu, storage, true, commands).catch(() => {});
  return node.settle(storage);
}

/** A copy of a user's buffer. By default it is all of it, as a float32 vector. */
export function importBuffer(values: BufferValues, shape?: Shape | null, given?: DType): Node {
  const { buffer } = options(values, ['buffer', 'zeroCopy']);
  if (typeof buffer?.mapAsync !== 'function')
    throw wrongType(`buffer must be a GPUBuffer, got ${show(buffer)}.`);
  if (!(buffer.usage & COPY_SRC))
    throw invalid(`the buffer needs the usage COPY_SRC, but its usage is ${buffer.usage}.`);
  const dtype = checkDType(given ?? 'float32');
  const empty = constant(0, dtype, checkShape(shape ?? [Math.floor(buffer.size / bytesOf(dtype))]));
  const bytes = wholeWords(empty.bytes);
  if (bytes > buffer.size)
    throw outOfRange(
      `${dtype} of shape ${show(empty.shape)} needs ${bytes} bytes, but the buffer has ${buffer.size}.`,
    );
  if (bytes === 0) return empty;
  // Any nonzero byte is true, but kernels count on a bool being 0 or 1.
  const stored = dtype === 'bool' ? 'uint8' : dtype;
  return cast(
    fromCommands(requireGpu(), empty.shape, stored, (encoder, own) =>
      encoder.copyBufferToBuffer(buffer, 0, own, 0, bytes),
    ),
    dtype,
  );
}

/** A new buffer with the values of `node`. Its size is a multiple of 16, as inference runtimes ask. */
export function exportBuffer(node: Node, settings?: BufferOptions): Promise<GPUBuffer> {
  const usage = usages.storage | integer('usage', options(settings, ['usage']).usage ?? 0, 0);
  const source = underlying(node);
  return withBackend([source], async () => {
    const gpu = requireGpu();
    const size = Math.max(Math.ceil(source.bytes / 16), 1) * 16;
    if (source.size === 0) return gpu.device.createBuffer({ size, usage });
    const computed = start(gpu, [source]);
    if (source.storage?.error) await computed.then(() => throwIfSpoiled(source));
    let buffer: GPUBuffer | undefined;
    const copied = submit(gpu, source.storage as Storage, false, (encoder, own) => {
      buffer = gpu.device.createBuffer({ size, usage });
      encoder.copyBufferToBuffer(own, 0, buffer, 0, wholeWords(source.bytes));
    });
    try {
      await Promise.all([computed, copied]);
      throwIfSpoiled(source);
      return buffer as GPUBuffer;
    } catch (error) {
      buffer?.destroy();
      throw error;
    }
  });
}
