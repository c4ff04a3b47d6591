import { type Context, storeAll } from '../../engine/backends/cpu/evaluator.js';
import { loadAll } from '../../engine/backends/cpu/load-all.js';
import { sizeOf } from '../../engine/basics/shape.js';
import { LONGEST_INSERTION_SORT } from '../../engine/basics/tuning.js';
import { candidatesFor } from './candidates.js';
import type { SortSpec } from './index.js';

/** Keys and values, both as words. */
type Pairs = readonly [keys: Uint32Array, values: Uint32Array];

function insertionSort([keys, values]: Pairs, start: number, end: number): void {
  for (let i = start + 1; i < end; i++) {
    const key = keys[i];
    const value = values[i];
    let j = i;
    for (; j > start && keys[j - 1] > key; j--) {
      keys[j] = keys[j - 1];
      values[j] = values[j - 1];
    }
    keys[j] = key;
    values[j] = value;
  }
}

const places = new Int32Array(256);

/** Moves a stretch into `to`, in the stable order of the byte of its keys at `shift`. */
function radixPass([keys, values]: Pairs, to: Pairs, start: number, end: number, shift: number): void {
  const [movedKeys, movedValues] = to;
  places.fill(0);
  for (let i = start; i < end; i++) places[(keys[i] >>> shift) & 255]++;
  for (let digit = 0, place = start; digit < 256; digit++) {
    place += places[digit];
    places[digit] = place - places[digit];
  }
  for (let i = start; i < end; i++) {
    const place = places[(keys[i] >>> shift) & 255]++;
    movedKeys[place] = keys[i];
    movedValues[place] = values[i];
  }
}

type Sorter = (start: number, end: number) => void;

/** Brings the lowest `kept` of a row to its start, in order. */
function select([keys, values]: Pairs, start: number, end: number, kept: number, sort: Sorter): void {
  const room = candidatesFor(kept);
  for (
    let next = start, filled = start, limit = Infinity;
    next < end;
    filled = start + kept, limit = keys[filled - 1]
  ) {
    for (; next < end && filled < start + room; next++) {
      if (keys[next] >= limit) continue;
      keys[filled] = keys[next];
      values[filled++] = values[next];
    }
    sort(start, filled);
  }
}

/** Sorts each row: by insertion if it is short, else by radix. */
export function runSort({ bits, load, store }: SortSpec, context: Context): void {
  const [rows, length] = load.groups.map(sizeOf);
  const kept = sizeOf(store.groups[1]);
  const [keys, loaded] = loadAll(load, context);
  const isPacked = loaded.BYTES_PER_ELEMENT === 1;
  const words = isPacked ? new Uint32Array(loaded) : new Uint32Array(loaded.buffer);
  const pairs: Pairs = [keys as Uint32Array, words];
  const spare: Pairs = [new Uint32Array(keys.length), new Uint32Array(keys.length)];
  const sort: Sorter = (start, end) => {
    if (end - start <= LONGEST_INSERTION_SORT) return insertionSort(pairs, start, end);
    for (let shift = 0; shift < bits; shift += 16) {
      radixPass(pairs, spare, start, end, shift);
      radixPass(spare, pairs, start, end, shift + 8);
    }
  };
  for (let row = 0, start = 0; row < rows; row++, start += length) {
    if (kept === length) sort(start, start + length);
    else select(pairs, start, start + length, kept, sort);
    if (kept < length) words.copyWithin(row * kept, start, start + kept);
  }
  storeAll(store, isPacked ? words : loaded, context);
}
