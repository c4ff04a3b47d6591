/** The host's copies of large tensors, kept for the next ones once they are uploaded. Fresh memory takes far longer to fill. */
import type { TypedArray } from '../../basics/dtype.js';
import { allocate, dtypes } from '../../basics/dtype.js';
import { HOST_COPY_BUDGET } from '../../basics/tuning.js';
import type { Storage } from '../../graph/storage.js';

/** See the file's header. */
export class UploadArrays {
  private readonly idle: ArrayBufferLike[] = [];
  private readonly lent = new WeakSet<TypedArray>();

  /** An array that may hold anything. */
  take({ dtype, size, bytes }: Storage): TypedArray {
    const index = this.idle.findIndex(({ byteLength }) => byteLength >= bytes && byteLength < 2 * bytes);
    const array =
      index < 0
        ? allocate(dtype, size)
        : new dtypes[dtype].array(
            this.idle.splice(index, 1)[0] as ArrayBuffer,
            0,
            size * dtypes[dtype].lanes,
          );
    this.lent.add(array);
    return array;
  }

  /** Lets go of the idle arrays. */
  clear(): void {
    this.idle.length = 0;
  }

  /** Takes back an array that nothing refers to any more, if it came from here. */
  give(array: TypedArray): void {
    const { idle } = this;
    if (this.lent.delete(array) && array.byteLength <= HOST_COPY_BUDGET / 2) idle.push(array.buffer);
    while (idle.reduce((sum, { byteLength }) => sum + byteLength, 0) > HOST_COPY_BUDGET) idle.shift();
  }
}
