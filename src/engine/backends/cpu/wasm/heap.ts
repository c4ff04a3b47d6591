/** The memory that compiled kernels work in. It never shrinks, so freed blocks are used again. */

import type { TypedArray } from '../../../basics/dtype.js';
import { dtypes } from '../../../basics/dtype.js';
import { upTo } from '../../../basics/shape.js';
import { HEAP_GROWTH_BYTES, LARGEST_SHELVED_BLOCK, MAX_HEAP_BYTES } from '../../../basics/tuning.js';
import { type HostBlock, Storage } from '../../../graph/storage.js';
import { addPressure } from '../../pressure.js';

const PAGE_BYTES = 2 ** 16;
/** A kernel may write a lane past the end of a buffer. */
const SLACK_BYTES = 16;

const roundUp = (bytes: number): number =>
  bytes + SLACK_BYTES <= LARGEST_SHELVED_BLOCK
    ? 1 << (32 - Math.clz32(bytes + SLACK_BYTES - 1))
    : Math.ceil((bytes + SLACK_BYTES) / 64) * 64;

/** A storage's part of the heap. The blocks in use form a ring, in the order of their age. */
class Block implements HostBlock {
  older: Block = this;
  newer: Block = this;
  private cached: TypedArray | undefined;

  constructor(
    private readonly heap: Heap,
    readonly storage: Storage,
    readonly address: number,
  ) {}

  view(): TypedArray {
    const { dtype, size } = this.storage;
    // Growing the memory empties its old views.
    if (!this.cached?.length)
      this.cached = new dtypes[dtype].array(this.heap.words.buffer, this.address, size * dtypes[dtype].lanes);
    return this.cached;
  }

  free(): void {
    this.older.newer = this.newer;
    this.newer.older = this.older;
    this.heap.free(this.address, this.storage.bytes);
  }
}

/** See the file's header. Its first page is for the arguments of a call. That and its last page also take the loads that overhang a buffer. */
export class Heap {
  readonly memory = new WebAssembly.Memory({ initial: 2 });
  /** The memory as words. Growing it makes a new array. */
  words = new Int32Array(this.memory.buffer);
  /** The start and end of each free stretch, in order. */
  private readonly gaps: [number, number][] = [];
  /** The addresses of small free blocks, by the leading zeros of their size. */
  private readonly shelves = upTo(32).map((): number[] => []);
  private readonly ring = new Block(this, new Storage('uint8', 0), 0);

  /** The storages that have a block, oldest first. */
  get residents(): Storage[] {
    const found = [];
    for (let block = this.ring.newer; block !== this.ring; block = block.newer) found.push(block.storage);
    return found;
  }

  /** The address of a block, or nothing if the memory cannot grow. */
  allocate(bytes: number): number | undefined {
    const size = roundUp(bytes);
    const shelved = size > LARGEST_SHELVED_BLOCK ? undefined : this.shelves[Math.clz32(size)].pop();
    if (shelved !== undefined) return shelved;
    const index = this.gaps.findIndex((gap) => gap[1] - gap[0] >= size);
    if (index < 0) return this.grow(size) ? this.allocate(bytes) : undefined;
    const gap = this.gaps[index];
    gap[0] += size;
    if (gap[0] === gap[1]) this.gaps.splice(index, 1);
    return gap[0] - size;
  }

  /** Takes back the block that `allocate` gave for `bytes`. */
  free(address: number, bytes: number): void {
    const size = roundUp(bytes);
    if (size > LARGEST_SHELVED_BLOCK) this.addGap(address, address + size);
    else this.shelves[Math.clz32(size)].push(address);
  }

  /** Moves `storage` into a block, with its values if it has any. Returns whether there was room. */
  admit(storage: Storage): boolean {
    const address = this.allocate(storage.bytes);
    if (address === undefined) return false;
    const { ring } = this;
    const { host } = storage;
    const block = new Block(this, storage, address);
    if (host) block.view().set(host);
    storage.moveTo(block);
    block.older = ring.older;
    block.newer = ring;
    ring.older.newer = block;
    ring.older = block;
    return true;
  }

  /** Admits those of `storages` that have no block. Returns whether there was room for all. */
  admitAll(storages: readonly Storage[]): boolean {
    for (let i = 0; i < storages.length; i++)
      if (!storages[i].block && !this.admit(storages[i])) return false;
    return true;
  }

  private grow(size: number): boolean {
    const end = this.words.byteLength - PAGE_BYTES;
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
    let next = 0;
    while (next < gaps.length && gaps[next][0] < start) next++;
    const joinsNext = next < gaps.length && gaps[next][0] === end;
    if (next > 0 && gaps[next - 1][1] === start)
      gaps[next - 1][1] = joinsNext ? gaps.splice(next, 1)[0][1] : end;
    else if (joinsNext) gaps[next][0] = start;
    else gaps.splice(next, 0, [start, end]);
  }
}
