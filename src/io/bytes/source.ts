/** Gets the bytes of whatever a reader is given: in pieces, whole, or by range. */
import { invalid, show, wrongType } from '../../engine/basics/errors.js';
import { asBytes, joinBytes } from './binary.js';
import { Budget } from './budget.js';
import { type Chunks, codecOf, MAGIC_BYTES, unpacked } from './compression.js';

/** A file's contents. A `File` is a `Blob`, Node's `Buffer` is a `Uint8Array`, and its streams are async iterables. */
export type Source =
  Uint8Array | ArrayBuffer | Blob | Response | ReadableStream<Uint8Array> | AsyncIterable<Uint8Array>;

/** A file to be read once, from its start. */
interface OpenFile {
  /** Its length in bytes, where that is known beforehand. */
  readonly size: number | undefined;
  readonly chunks: Chunks;
}

/** A file to be read in any order. */
export interface SeekableFile {
  readonly byteLength: number;
  /** The bytes may be the user's own, so nothing may change or keep them. */
  read(start: number, end?: number): Promise<Uint8Array>;
}

// The tag, unlike instanceof, also knows objects from another frame.
const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);
const isBlob = (value: unknown): value is Blob => tagOf(value) === 'Blob' || tagOf(value) === 'File';
const hasMethod = (value: unknown, name: string | symbol): boolean =>
  typeof (value as Record<string | symbol, unknown> | null)?.[name] === 'function';

function bytesInMemory(value: unknown): Uint8Array | undefined {
  if (ArrayBuffer.isView(value)) return asBytes(value);
  return tagOf(value).endsWith('ArrayBuffer') ? new Uint8Array(value as ArrayBuffer) : undefined;
}

/** Safari cannot iterate over a stream. Leaving early cancels it, which ends a download. */
async function* itemsOf(stream: ReadableStream<unknown>): AsyncGenerator<unknown> {
  const reader = stream.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    reader.cancel().catch(() => {});
  }
}

async function* onlyBytes(items: AsyncIterable<unknown>): AsyncGenerator<Uint8Array> {
  for await (const item of items) {
    const bytes = bytesInMemory(item);
    if (!bytes) throw wrongType(`the stream must give bytes, but gave ${show(item)}.`);
    yield bytes;
  }
}

function openStream(stream: ReadableStream<unknown>, size?: number): OpenFile {
  if (stream.locked) throw invalid('the stream is being read, or has been. Open the file again.');
  return { size, chunks: onlyBytes(itemsOf(stream)) };
}

function openResponse({ ok, status, url, body, bodyUsed, headers }: Response): OpenFile {
  if (!ok) throw invalid(`the response${url && ` from ${url}`} has status ${status}, so it holds no file.`);
  if (bodyUsed)
    throw invalid('the body of the response has been read already. Fetch it again, or clone it first.');
  // With a content encoding, the length is that of the packed bytes.
  const length = headers.has('content-encoding') ? 0 : Number(headers.get('content-length'));
  return body ? openStream(body, length > 0 ? length : undefined) : { size: 0, chunks: [] };
}

function notASource(source: unknown): Error {
  if (hasMethod(source, 'then'))
    return wrongType('got a promise where a file belongs. Did you forget to await it?');
  const isAddress = typeof source === 'string' || source instanceof URL;
  return wrongType(
    `expected a Uint8Array, ArrayBuffer, Blob, Response or ReadableStream, got ${show(source)}.` +
      (isAddress ? ' Pass await fetch(url), or in Node await openAsBlob(path).' : ''),
  );
}

/** Opens `source` to be read in pieces. */
export function open(source: Source): OpenFile {
  const bytes = bytesInMemory(source);
  if (bytes) return { size: bytes.length, chunks: [bytes] };
  if (isBlob(source)) return openStream(source.stream(), source.size);
  if (tagOf(source) === 'Response') return openResponse(source as Response);
  if (hasMethod(source, 'getReader')) return openStream(source as ReadableStream);
  if (!hasMethod(source, Symbol.asyncIterator)) throw notASource(source);
  return { size: undefined, chunks: onlyBytes(source as AsyncIterable<unknown>) };
}

async function* limited(chunks: Chunks, limit: number, what: string): AsyncGenerator<Uint8Array> {
  const budget = new Budget(limit);
  for await (const chunk of chunks) {
    budget.spend(chunk.length, what);
    yield chunk;
  }
}

/** The chunks of a file, unpacked if it is compressed. `limit` bounds it both before and after. */
export function contentsOf(
  { size, chunks }: OpenFile,
  limit: number,
  onPacked?: (count: number) => void,
): AsyncGenerator<Uint8Array> {
  new Budget(limit).spend(size ?? 0, 'the file');
  return limited(unpacked(limited(chunks, limit, 'the file'), onPacked), limit, 'the unpacked file');
}

/** All the unpacked bytes of `source`. They may be the user's own array, so nothing may change or keep them. */
export async function readAll(source: Source, limit: number): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  for await (const chunk of contentsOf(open(source), limit)) parts.push(chunk);
  return parts.length === 1 ? parts[0] : joinBytes(parts);
}

const inMemory = (bytes: Uint8Array): SeekableFile => ({
  byteLength: bytes.length,
  read: async (start, end) => bytes.subarray(start, end),
});

const inBlob = (blob: Blob): SeekableFile => ({
  byteLength: blob.size,
  read: async (start, end) => new Uint8Array(await blob.slice(start, end).arrayBuffer()),
});

/** Opens `source` to be read by range. A blob stays where it is; a stream or a compressed file has to be read whole. */
export async function openSeekable(source: Source, limit: number): Promise<SeekableFile> {
  const bytes = bytesInMemory(source);
  const file = isBlob(source) ? inBlob(source) : bytes && inMemory(bytes);
  if (file && !codecOf(await file.read(0, MAGIC_BYTES))) return file;
  return inMemory(await readAll(source, limit));
}
