/** Values to and from other WebGPU code, with no trip through the host. Both ways it is a copy, so tensors stay immutable. */
import type { Backend, SharedDevice } from '../backends/backend.js';
import { integer, options } from '../basics/arguments.js';
import type { DType } from '../basics/dtype.js';
import { invalid } from '../basics/errors.js';
import type { Shape } from '../basics/shape.js';
import { Node, underlying } from '../graph/node.js';
import { currentBackend } from './backends.js';
import { checkFits, start, storageOf, withBackend } from './execute.js';

/** The options of `toGPUBuffer`. */
export interface BufferOptions {
  /** `GPUBufferUsage` flags to add to `STORAGE`, `COPY_SRC` and `COPY_DST`. */
  usage?: number;
}

function requireShared(backend: Backend | undefined): SharedDevice {
  if (backend?.shared) return backend.shared;
  throw invalid(
    `a GPUBuffer needs the WebGPU backend. Call await ${backend ? "setBackend('webgpu')" : 'ready({device})'} first.`,
  );
}

/** @internal A node with a copy of the start of `buffer`. If the copy fails, its reads reject. */
export function importBuffer(buffer: GPUBuffer, shape: Shape, dtype: DType): Node {
  const backend = currentBackend();
  const shared = requireShared(backend);
  const node = new Node(shape, dtype);
  checkFits(node, backend as Backend);
  return node.settle(shared.importBuffer(buffer, node));
}

/** @internal The RGBA bytes of a picture, with one padded row for each of its rows, if the device can take it directly. */
export function importPicture(picture: object, width: number, height: number): Node | undefined {
  const storage = currentBackend()?.shared?.importPicture(picture, width, height);
  return storage && new Node([height, storage.size / height], 'uint8').settle(storage);
}

/** @internal A new buffer with the values of `node`. */
export function exportBuffer(node: Node, settings?: BufferOptions): Promise<GPUBuffer> {
  const usage = integer('usage', options(settings, ['usage']).usage ?? 0, 0);
  const source = underlying(node);
  return withBackend([source], (backend) => {
    const shared = requireShared(backend);
    start(backend, [source]).catch(() => {});
    return shared.exportBuffer(storageOf(source), usage);
  });
}
