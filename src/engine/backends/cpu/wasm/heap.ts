/** The memory that compiled kernels work in. It never shrinks, so freed blocks are used again. */

import type { TypedArray } from '../../../basics/dtype.js';
import { dtypes } from '../../../basics/dtype.js';
import { HEAP_GROWTH_BYTES, MAX_HEAP_BYTES } from '../../../basics/tuning.js';
import type { Storage } from '../../../graph/storage.js';
import { addPressure } from '../../pressure.js';

const PAGE_BYTES = 2 ** 16;
/** Blocks up to this size are kept by their power of two. Larger ones are joined with their free neighbours. */
const LARGEST_SHELVED = 2 ** 12;
/** A kernel may write a lane past the end of a buffer. */
const SLACK_BYTES = 16;

const roundUp = (bytes: number): number =>
  bytes + SLACK_BYTES <= LARGEST_SHELVED
    ? 2 ** (32 - Math.clz32(bytes + SLACK_BYTES - 1))
    : Math.ceil((bytes + SLACK_BYTES) / 64) * 64;

/** See the file's header. Its first page is for the arguments of a call. */
export class Heap {
  readonly memory = new WebAssembly.Memory({ initial: 1 });
  /** The storages that have a block, oldest first. */
  readonly residents = new Set<Storage>();
  /** The memory as words. Growing it makes a new array. */
  words = new Int32Array(this.memory.buffer);
  /** The start and end of each free stretch, in order. */
  private readonly gaps: [number, number][] = [];
  private readonly shelves = new Map<number, number[]>();

  /** The address of a block, or nothing if the memory cannot grow. */
  allocate(bytes: number): number | undefined {
    const size = roundUp(bytes);
    const shelved = this.shelves.get(size)?.pop();
    if (shelved !== undefined) return shelved;
    const index = this.gaps.findIndex(([start, end]) => end - start >= size);
    if (index < 0) return this.grow(size) ? this.allocate(bytes) : undefined;
    const gap = this.gaps[index];
    gap[0] += size;
    if (gap[0] === gap[1]) this.gaps.splice(index, 1);
    return gap[0] - size;
  }

  /** Takes back the block that `allocate` gave for `bytes`. */
  free(address: number, bytes: number): void {
    const size = roundUp(bytes);
    if (size > LARGEST_SHELVED) this.addGap(address, address + size);
    else if (!this.shelves.get(size)?.push(address)) this.shelves.set(size, [address]);
  }

  /** Moves `storage` into a block, with its values if it has any. Returns whether there was room. */
  admit(storage: Storage): boolean {
    const { dtype, size, bytes, host } = storage;
    const address = this.allocate(bytes);
    if (address === undefined) return false;
    let cached: TypedArray | undefined;
    const view = (): TypedArray => {
      // Growing the memory empties its old views.
      if (!cached?.length) cached = new dtypes[dtype].array(this.memory.buffer, address, size);
      return cached;
    };
    const free = (): void => {
      this.residents.delete(storage);
      this.free(address, bytes);
    };
    if (host) view().set(host);
    storage.moveTo({ address, view, free });
    this.residents.add(storage);
    return true;
  }

  private grow(size: number): boolean {
    const end = this.memory.buffer.byteLength;
    const last = this.gaps.at(-1);
    const needed = size - (last?.[1] === end ? end - last[0] : 0);
    if (end + needed > MAX_HEAP_BYTES) return false;
    // Growing is slow, and pages that are never touched cost nothing.
    const pages = Math.ceil(
      Math.min(Math.max(needed, end / 4, HEAP_GROWTH_BYTES), MAX_HEAP_BYTES - end) / PAGE_BYTES,
    );
    try {
      this.memory.grow(pages);
    } catch {
      return false;
    }
    this.words = new Int32Array(this.memory.buffer);
    this.addGap(end, end + pages * PAGE_BYTES);
    addPressure(pages * PAGE_BYTES);
    return true;
  }

  private addGap(start: number, end: number): void {
    const { gaps } = this;
    const next = gaps.findIndex(([other]) => other > start);
    const index = next < 0 ? gaps.length : next;
    const [before, after] = [gaps[index - 1]?.[1] === start, gaps[index]?.[0] === end];
    gaps.splice(index - +before, +before + +after, [
      before ? gaps[index - 1][0] : start,
      after ? gaps[index][1] : end,
    ]);
  }
}
