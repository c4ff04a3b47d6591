/** The CRC-32 of zip and gzip, which fflate computes when it writes but never checks when it reads. */
import { viewOf } from './binary.js';

let tables: Int32Array | undefined;

/** Table `k` has the remainder of each byte that `k` zero bytes follow, so that eight bytes take one step. */
function makeTables(): Int32Array {
  const made = new Int32Array(8 * 256);
  for (let i = 0; i < made.length; i++) {
    let remainder = i < 256 ? i : made[i - 256];
    for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
    made[i] = remainder;
  }
  return made;
}

/** The checksum of `bytes`, or with that of the bytes before them, of all together. */
export function crc32(bytes: Uint8Array, before = 0): number {
  tables ??= makeTables();
  const [table, view] = [tables, viewOf(bytes)];
  let crc = ~before;
  let at = 0;
  for (const last = bytes.length - 8; at <= last; at += 8) {
    const low = crc ^ view.getInt32(at, true);
    const high = view.getInt32(at + 4, true);
    crc =
      table[1792 + (low & 255)] ^
      table[1536 + ((low >>> 8) & 255)] ^
      table[1280 + ((low >>> 16) & 255)] ^
      table[1024 + (low >>> 24)] ^
      table[768 + (high & 255)] ^
      table[512 + ((high >>> 8) & 255)] ^
      table[256 + ((high >>> 16) & 255)] ^
      table[high >>> 24];
  }
  for (; at < bytes.length; at++) crc = table[(crc ^ bytes[at]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}
