/**
 * Unpacks Parquet's pages. hyparquet has Snappy built in, and each other codec loads only for a file that needs it. The
 * index of hyparquet-compressors is avoided: it compiles WebAssembly, which a content security policy may forbid.
 */
import type { CompressionCodec } from 'hyparquet';
import { unpackLz4Block } from './lz4.js';

/** Gives the `length` bytes that `packed` holds. */
export type Unpack = (packed: Uint8Array, length: number) => Uint8Array;

async function load(codec: CompressionCodec): Promise<Unpack | undefined> {
  switch (codec) {
    case 'GZIP': {
      const { gunzip } = await import('hyparquet-compressors/src/gzip.js');
      return (packed, length) => gunzip(packed, new Uint8Array(length));
    }
    case 'ZSTD': {
      const { decompress } = await import('fzstd');
      return (packed, length) => decompress(packed, new Uint8Array(length));
    }
    case 'BROTLI':
      return (await import('hyparquet-compressors/src/brotli.js')).decompressBrotli;
    case 'LZ4':
      return (await import('hyparquet-compressors/src/lz4.js')).decompressLz4;
    case 'LZ4_RAW':
      return unpackLz4Block;
    default:
      return undefined;
  }
}

/** What unpacks the pages of a column in `codec`. */
export async function unpackerFor(codec: CompressionCodec): Promise<Unpack> {
  const { decompressPage } = await import('hyparquet/src/datapage.js');
  const compressors = { [codec]: await load(codec) };
  return (packed, length) => decompressPage(packed, length, codec, compressors);
}
