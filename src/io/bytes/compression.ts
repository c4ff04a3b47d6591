/** Unpacks a file that is compressed as a whole, with gzip or Zstandard, as its bytes arrive. */
import { invalid, showBytes } from '../../engine/basics/errors.js';
import { damaged, undecodable } from '../errors.js';
import { hasMagic, joinBytes, viewOf } from './binary.js';
import { crc32 } from './checksum.js';

/** A file's bytes, in pieces of any size. */
export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

type Push = (packed: Uint8Array, isLast: boolean) => void;

interface Codec {
  readonly name: string;
  /** So many packed bytes cannot unpack to more than 32 MiB, which bounds what is held before a limit is checked. */
  readonly step: number;
  start(onData: (bytes: Uint8Array) => void): Promise<Push>;
}

/** The bytes that tell whether a file is compressed. */
export const MAGIC_BYTES = 4;
const GZIP_STEP = 2 ** 15;
const GZIP_TRAILER_BYTES = 8;
/** The most that the zstd command accepts unless it is told otherwise. */
const MAX_ZSTD_WINDOW = 2 ** 27;

const gzip: Codec = {
  name: 'gzip',
  step: GZIP_STEP,
  async start(onData) {
    const { Gunzip } = await import('fflate');
    let [crc, size, taken] = [0, 0, 0];
    // fflate tells of a member's end only after the next one's header, so the trailer may be some pieces back.
    const recent: Uint8Array[] = [];
    let recentBytes = 0;
    const endMember = (end: number): void => {
      let [at, first] = [end - GZIP_TRAILER_BYTES - taken, recent.length];
      while (at < 0 && first > 0) at += recent[--first].length;
      const parts = recent.slice(first, first + GZIP_TRAILER_BYTES);
      const bytes = parts.length === 1 ? parts[0] : joinBytes(parts);
      const trailer = viewOf(bytes.subarray(at, at + GZIP_TRAILER_BYTES));
      if (at < 0 || trailer.getUint32(0, true) !== crc || trailer.getUint32(4, true) !== size % 2 ** 32)
        throw damaged('the gzip data is truncated, or does not match its checksum');
      [crc, size] = [0, 0];
    };
    const decoder = new Gunzip((bytes) => {
      [crc, size] = [crc32(bytes, crc), size + bytes.length];
      onData(bytes);
    });
    decoder.onmember = endMember;
    return (packed, isLast) => {
      recent.push(packed);
      taken += packed.length;
      for (recentBytes += packed.length; recentBytes > 4 * GZIP_STEP; )
        recentBytes -= (recent.shift() as Uint8Array).length;
      decoder.push(packed, isLast);
      if (isLast) endMember(taken);
    };
  },
};

const zstandard: Codec = {
  name: 'Zstandard',
  step: 2 ** 10,
  async start(onData) {
    const { Decompress } = await import('fzstd');
    const decoder = new Decompress((bytes) => {
      // fzstd has no limit of its own, and fills a frame's window just after this call.
      const window = (decoder as unknown as { s?: { w?: Uint8Array } }).s?.w?.length ?? 0;
      if (window > MAX_ZSTD_WINDOW) {
        throw invalid(
          `the Zstandard data needs a window of ${showBytes(window)}, but the limit is ${showBytes(MAX_ZSTD_WINDOW)}. Unpack it first.`,
        );
      }
      onData(bytes);
    });
    return (packed, isLast) => decoder.push(packed, isLast);
  },
};

/** How a file that starts with these bytes is compressed, if it is. */
export function codecOf(start: Uint8Array): Codec | undefined {
  if (hasMagic(start, '\x1f\x8b')) return gzip;
  // Parallel compressors begin with a frame that is to be skipped.
  const isSkippable = start[0] >> 4 === 5 && hasMagic(start, '\x2a\x4d\x18', 1);
  return isSkippable || hasMagic(start, '\x28\xb5\x2f\xfd') ? zstandard : undefined;
}

/** The same bytes, of which the first chunk has at least `MAGIC_BYTES` if the file does. */
async function* withWholeMagic(chunks: Chunks): AsyncGenerator<Uint8Array> {
  let start: Uint8Array | undefined = new Uint8Array(0);
  for await (const chunk of chunks) {
    const bytes: Uint8Array = start?.length ? joinBytes([start, chunk]) : chunk;
    start = start && bytes.length < MAGIC_BYTES ? bytes.slice() : undefined;
    if (!start) yield bytes;
  }
  if (start) yield start;
}

/** The contents of a file, compressed or not. `onPacked` is told the length of each piece that is unpacked. */
export async function* unpacked(
  chunks: Chunks,
  onPacked?: (count: number) => void,
): AsyncGenerator<Uint8Array> {
  const ready: Uint8Array[] = [];
  let codec: Codec | undefined;
  let push: Push | undefined;
  let isFirst = true;
  const feed = (packed: Uint8Array, isLast: boolean): Uint8Array[] => {
    try {
      push?.(packed, isLast);
    } catch (error) {
      throw undecodable((codec as Codec).name, error);
    }
    onPacked?.(packed.length);
    return ready.splice(0);
  };
  for await (const chunk of withWholeMagic(chunks)) {
    if (isFirst) {
      codec = codecOf(chunk);
      push = await codec?.start((bytes) => ready.push(bytes));
      isFirst = false;
    }
    if (!codec) yield chunk;
    for (let at = 0; codec && at < chunk.length; at += codec.step)
      for (const bytes of feed(chunk.subarray(at, at + codec.step), false)) yield bytes;
  }
  if (codec) yield* feed(new Uint8Array(0), true);
}
