/** A tensor from a user's `GPUBuffer`. */

import { COPY_SRC, wholeWords } from '../../engine/backends/webgpu/flags.js';
import { options } from '../../engine/basics/arguments.js';
import type { DType } from '../../engine/basics/dtype.js';
import { bytesOf, checkDType } from '../../engine/basics/dtype.js';
import { invalid, outOfRange, show, wrongType } from '../../engine/basics/errors.js';
import type { Shape } from '../../engine/basics/shape.js';
import { checkShape } from '../../engine/basics/shape.js';
import type { Node } from '../../engine/graph/node.js';
import { importBuffer } from '../../engine/runtime/hand-over.js';
import * as graph from '../../primitives/index.js';

/** Row-major values in a buffer of the device that `getDevice` gives. `uint8` and `bool` take a byte each. */
export interface BufferValues {
  /** It needs the usage `COPY_SRC`. It is copied at the call, and may then be changed or destroyed. */
  buffer: GPUBuffer;
  /** TensorFlow.js's option. It is accepted, and the values are copied all the same. */
  zeroCopy?: boolean;
}

/** Whether a user's values are in a buffer, and not on the host. A typed array and a tensor have a `buffer` too. */
export const isBufferValues = (values: unknown): values is BufferValues =>
  typeof values === 'object' &&
  values !== null &&
  'buffer' in values &&
  !ArrayBuffer.isView(values) &&
  !('rank' in values);

/** A copy of a user's buffer. By default it is all of it, as a float32 vector. */
export function fromBuffer(values: BufferValues, shape?: Shape | null, given?: DType): Node {
  const { buffer } = options(values, ['buffer', 'zeroCopy']);
  if (typeof buffer?.mapAsync !== 'function')
    throw wrongType(`buffer must be a GPUBuffer, got ${show(buffer)}.`);
  if (!(buffer.usage & COPY_SRC))
    throw invalid(`the buffer needs the usage COPY_SRC, but its usage is ${buffer.usage}.`);
  const dtype = checkDType(given ?? 'float32');
  const empty = graph.constant(0, dtype, checkShape(shape ?? [Math.floor(buffer.size / bytesOf(dtype))]));
  const bytes = wholeWords(empty.bytes);
  if (bytes > buffer.size)
    throw outOfRange(
      `${dtype} of shape ${show(empty.shape)} needs ${bytes} bytes, but the buffer has ${buffer.size}.`,
    );
  if (bytes === 0) return empty;
  // Any nonzero byte is true, but kernels count on a bool being 0 or 1.
  return graph.cast(importBuffer(buffer, empty.shape, dtype === 'bool' ? 'uint8' : dtype), dtype);
}
