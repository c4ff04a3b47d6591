/**
 * Unpacks LZ4: the frames of Feather files, without their optional checksums, and the bare blocks of Parquet.
 * hyparquet-compressors can do neither safely. It has no frames, whose blocks copy from the blocks before them, and it
 * does not check a block's length: what a damaged block leaves out comes back as zeros.
 */
import { hasMagic, viewOf } from '../bytes/binary.js';
import { damaged } from '../errors.js';

const HAS_DICTIONARY_ID = 0x01;
const HAS_CONTENT_SIZE = 0x08;
const HAS_BLOCK_CHECKSUMS = 0x10;
const IS_STORED = 0x80000000;
const MIN_MATCH = 4;

const badData = (): Error => damaged('LZ4 data does not unpack to its stated length');

/** Unpacks one block into `output` from `start`, and returns where it ends. A match may reach into earlier blocks. */
function unpackBlock(block: Uint8Array, output: Uint8Array, start: number): number {
  let [at, filled] = [0, start];
  const lengthFrom = (nibble: number): number => {
    let length = nibble;
    for (let more = nibble === 15; more; more = block[at++] === 255) length += block[at] ?? Infinity;
    return length;
  };
  while (at < block.length) {
    const token = block[at++];
    const literals = lengthFrom(token >> 4);
    if (at + literals > block.length || filled + literals > output.length) throw badData();
    for (const end = at + literals; at < end; ) output[filled++] = block[at++];
    if (at === block.length) break;
    const distance = block[at++] | (block[at++] << 8);
    const end = filled + lengthFrom(token & 15) + MIN_MATCH;
    if (distance === 0 || distance > filled || end > output.length) throw badData();
    for (; filled < end; filled++) output[filled] = output[filled - distance];
  }
  return filled;
}

/** The `length` bytes that `block` holds. */
export function unpackLz4Block(block: Uint8Array, length: number): Uint8Array {
  const output = new Uint8Array(length);
  if (unpackBlock(block, output, 0) !== length) throw badData();
  return output;
}

/** The `length` bytes that `frame` holds. */
export function unpackLz4Frame(frame: Uint8Array, length: number): Uint8Array {
  if (!hasMagic(frame, '\x04\x22\x4d\x18')) throw badData();
  const [view, flags, output] = [viewOf(frame), frame[4], new Uint8Array(length)];
  let at = 7 + (flags & HAS_CONTENT_SIZE ? 8 : 0) + (flags & HAS_DICTIONARY_ID ? 4 : 0);
  let filled = 0;
  for (let word = view.getUint32(at, true); word !== 0; word = view.getUint32(at, true)) {
    const block = frame.subarray(at + 4, at + 4 + (word % IS_STORED));
    if (word < IS_STORED) {
      filled = unpackBlock(block, output, filled);
    } else {
      output.set(block, filled);
      filled += block.length;
    }
    at += 4 + block.length + (flags & HAS_BLOCK_CHECKSUMS ? 4 : 0);
  }
  if (filled !== length) throw badData();
  return output;
}
