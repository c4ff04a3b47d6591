/**
 * Parquet's mix of repeated and bit-packed runs, which holds nulls, dictionary indices and booleans. hyparquet's
 * decoder writes a run however long it claims to be, so one wrong bit could make it fill the heap.
 */
import { damaged } from '../errors.js';

/** The first `count` values in `bytes`, each of `width` bits. */
export function decodeRuns(bytes: Uint8Array, width: number, count: number): Uint32Array {
  const values = new Uint32Array(count);
  const mask = 2 ** width - 1;
  let at = 0;
  for (let filled = 0; filled < count && width > 0; ) {
    let header = 0;
    for (let shift = 0, more = true; more; shift += 7, more = bytes[at++] >= 0x80)
      header |= (bytes[at] & 0x7f) << shift;
    const isPacked = header & 1;
    const length = Math.min((header >>> 1) * (isPacked ? 8 : 1), count - filled);
    const end = at + Math.ceil((width * (isPacked ? length : 1)) / 8);
    if (width > 32 || end > bytes.length) throw damaged(`a page ends after ${filled} of its ${count} values`);
    if (isPacked) {
      for (let i = 0; i < length; i++) {
        const first = at + Math.floor((i * width) / 8);
        const shift = (i * width) & 7;
        const word = wordAt(bytes, first) >>> shift;
        values[filled + i] = (shift + width > 32 ? word | (bytes[first + 4] << (32 - shift)) : word) & mask;
      }
    } else {
      values.fill(wordAt(bytes, at) & mask, filled, filled + length);
    }
    filled += length;
    at = end;
  }
  return values;
}

/** Bytes past the end count as zeros. */
const wordAt = (bytes: Uint8Array, at: number): number =>
  bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
