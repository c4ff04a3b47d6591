import { type Context, loadAll, storeAll } from '../../engine/backends/cpu/evaluator.js';
import { sizeOf } from '../../engine/basics/shape.js';
import { LONGEST_INSERTION_SORT } from '../../engine/basics/tuning.js';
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

/** Moves each row into `to`, in the stable order of the byte of its keys at `shift`. */
function radixPass([keys, values]: Pairs, to: Pairs, length: number, shift: number): void {
  const [movedKeys, movedValues] = to;
  const places = new Int32Array(256);
  for (let start = 0; start < keys.length; start += length) {
    places.fill(0);
    for (let i = start; i < start + length; i++) places[(keys[i] >>> shift) & 255]++;
    for (let digit = 0, place = start; digit < 256; digit++) {
      place += places[digit];
      places[digit] = place - places[digit];
    }
    for (let i = start; i < start + length; i++) {
      const place = places[(keys[i] >>> shift) & 255]++;
      movedKeys[place] = keys[i];
      movedValues[place] = values[i];
    }
  }
}

/** Sorts each row: by insertion if it is short, else by radix. */
export function runSort({ bits, load, store }: SortSpec, context: Context): void {
  const [, length] = load.groups.map(sizeOf);
  const [keys, loaded] = loadAll(load, context);
  const isPacked = loaded.BYTES_PER_ELEMENT === 1;
  const words = isPacked ? new Uint32Array(loaded) : new Uint32Array(loaded.buffer);
  let pairs: Pairs = [keys as Uint32Array, words];
  if (length <= LONGEST_INSERTION_SORT) {
    for (let start = 0; start < keys.length; start += length) insertionSort(pairs, start, start + length);
  } else {
    let spare: Pairs = [new Uint32Array(keys.length), new Uint32Array(keys.length)];
    for (let shift = 0; shift < bits; shift += 8) {
      radixPass(pairs, spare, length, shift);
      [pairs, spare] = [spare, pairs];
    }
    words.set(pairs[1]);
  }
  storeAll(store, isPacked ? words : loaded, context);
}
