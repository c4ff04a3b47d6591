/**
 * Zip archives. fflate packs and unpacks the entries. The directory is read here, as fflate's reader neither checks
 * an entry's CRC nor gives it out: one wrong bit in a stored array would be a wrong value.
 */
import { invalid, show } from '../../engine/basics/errors.js';
import { damaged, undecodable } from '../errors.js';
import { hasMagic, viewOf } from './binary.js';
import type { Budget } from './budget.js';
import { crc32 } from './checksum.js';
import { wrongFormat } from './signature.js';

/** One file of an archive, still packed. */
export interface ZipEntry {
  readonly name: string;
  readonly size: number;
  readonly crc: number;
  readonly method: number;
  readonly packed: Uint8Array;
}

const STORED = 0;
const DEFLATED = 8;
/** Deflate cannot pack more bytes than this into one. */
const MAX_DEFLATE_RATIO = 1032;
const END_RECORD_BYTES = 22;
/** A 32-bit field with this value has its real one in the entry's Zip64 field. */
const IN_ZIP64 = 0xffffffff;

function recordAt(bytes: Uint8Array, offset: number, length: number, magic = ''): DataView {
  if (offset + length > bytes.length || !hasMagic(bytes, magic, offset)) {
    throw damaged(`the zip directory points to byte ${offset} of ${bytes.length}, where no such record is`);
  }
  return viewOf(bytes.subarray(offset, offset + length));
}

const uint64 = (view: DataView, offset: number): number => Number(view.getBigUint64(offset, true));

function findDirectory(bytes: Uint8Array, expected: string): { count: number; start: number } {
  const last = bytes.length - END_RECORD_BYTES;
  // A comment of up to 65,535 bytes may follow the record.
  for (let offset = last; offset >= Math.max(0, last - 0xffff); offset--) {
    if (bytes[offset] !== 0x50 || !hasMagic(bytes, 'PK\x05\x06', offset)) continue;
    if (hasMagic(bytes, 'PK\x06\x07', offset - 20)) {
      const end = recordAt(bytes, uint64(viewOf(bytes), offset - 12), 56, 'PK\x06\x06');
      return { count: uint64(end, 32), start: uint64(end, 48) };
    }
    const end = recordAt(bytes, offset, END_RECORD_BYTES);
    return { count: end.getUint16(10, true), start: end.getUint32(16, true) };
  }
  if (!hasMagic(bytes, 'PK')) throw wrongFormat(expected, bytes);
  throw invalid(`the file is truncated: its ${bytes.length} bytes do not end with a zip directory.`);
}

/** The size, packed size and offset of an entry, with each that overflowed taken from the Zip64 field. */
function widened(fields: readonly number[], extra: DataView): readonly number[] {
  for (let offset = 0; offset + 4 <= extra.byteLength; offset += 4 + extra.getUint16(offset + 2, true)) {
    if (extra.getUint16(offset, true) !== 1) continue;
    let next = offset + 4;
    return fields.map((field) => {
      if (field !== IN_ZIP64 || next + 8 > extra.byteLength) return field;
      next += 8;
      return uint64(extra, next - 8);
    });
  }
  return fields;
}

/** The entries of an archive, which is `expected` to be such as 'an npz file'. Nothing is unpacked. */
export function listZip(bytes: Uint8Array, expected: string): ZipEntry[] {
  const { count, start } = findDirectory(bytes, expected);
  const entries: ZipEntry[] = [];
  let offset = start;
  while (entries.length < count) {
    const record = recordAt(bytes, offset, 46, 'PK\x01\x02');
    const [nameLength, extraLength, commentLength] = [28, 30, 32].map((at) => record.getUint16(at, true));
    const name = new TextDecoder().decode(recordAt(bytes, offset + 46, nameLength));
    if (record.getUint16(8, true) & 1)
      throw invalid(`the entry ${show(name)} is encrypted. Unpack it first.`);
    const [size, packedSize, localOffset] = widened(
      [24, 20, 42].map((at) => record.getUint32(at, true)),
      recordAt(bytes, offset + 46 + nameLength, extraLength),
    );
    const local = recordAt(bytes, localOffset, 30, 'PK\x03\x04');
    const localName = recordAt(bytes, localOffset + 30, local.getUint16(26, true));
    // No checksum covers the names.
    if (new TextDecoder().decode(localName) !== name) throw damaged(`the entry ${show(name)} has two names`);
    const dataStart = localOffset + 30 + localName.byteLength + local.getUint16(28, true);
    const packed = bytes.subarray(dataStart, dataStart + packedSize);
    entries.push({ name, size, packed, crc: record.getUint32(16, true), method: record.getUint16(10, true) });
    offset += 46 + nameLength + extraLength + commentLength;
  }
  if (!hasMagic(bytes, 'PK\x05\x06', offset) && !hasMagic(bytes, 'PK\x06\x06', offset)) {
    throw damaged(`the zip directory does not end after its ${count} entries`);
  }
  return entries;
}

async function inflate({ name, size, packed }: ZipEntry): Promise<Uint8Array> {
  const { inflateSync } = await import('fflate');
  try {
    // fflate drops what does not fit, so one spare byte shows that there was more.
    const bytes = inflateSync(packed, { out: new Uint8Array(size + 1) });
    if (bytes.length <= size) return bytes;
  } catch (error) {
    throw undecodable('compressed', error);
  }
  throw damaged(`the entry ${show(name)} holds more than its stated ${size} bytes`);
}

/** Refuses entries that claim more than `budget` has, or than their packed bytes can hold. */
export function checkClaims(entries: readonly ZipEntry[], budget: Budget): void {
  for (const { name, size, method, packed } of entries) {
    if (method !== STORED && method !== DEFLATED) {
      throw invalid(
        `the entry ${show(name)} uses zip method ${method}, but must be stored (0) or deflated (8).`,
      );
    }
    budget.spend(size, 'the unpacked archive');
    if (size > packed.length * (method === STORED ? 1 : MAX_DEFLATE_RATIO)) {
      throw damaged(`the entry ${show(name)} claims ${size} bytes, which its ${packed.length} cannot hold`);
    }
  }
}

/** The contents of an entry whose claims have been checked. */
export async function unpack(entry: ZipEntry): Promise<Uint8Array> {
  const bytes = entry.method === STORED ? entry.packed : await inflate(entry);
  if (bytes.length !== entry.size || crc32(bytes) !== entry.crc) {
    throw damaged(`the entry ${show(entry.name)} does not match its checksum`);
  }
  return bytes;
}

/** An archive of `files`. Its dates are fixed, so the same files give the same bytes. */
export async function writeZip(
  files: Record<string, Uint8Array>,
  compress: boolean,
): Promise<Uint8Array<ArrayBuffer>> {
  const sizes = Object.values(files).map((file) => file.length);
  const total = sizes.reduce((sum, size) => sum + size, 0);
  // fflate writes no Zip64 records. The margin is for the directory.
  if (sizes.length >= 0xffff || total > 4e9) {
    throw invalid(
      `an archive holds at most 65534 tensors and 4 GB, got ${sizes.length} of ${total} bytes. Use writeSafetensors.`,
    );
  }
  const { zipSync } = await import('fflate');
  return zipSync(files, {
    level: compress ? 6 : 0,
    mtime: new Date(1980, 0, 1, 12),
  }) as Uint8Array<ArrayBuffer>;
}
