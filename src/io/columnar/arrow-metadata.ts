/**
 * Checks that every list in Arrow's metadata fits the bytes that hold it. Flechette believes a list's length, so one
 * wrong bit could make it fill the heap. The metadata are FlatBuffers: tables whose fields are found by slot number.
 */
import { invalid } from '../../engine/basics/errors.js';
import { viewOf } from '../bytes/binary.js';
import type { Budget } from '../bytes/budget.js';
import { damaged, truncated } from '../errors.js';

const CONTINUATION = -1;
const [SCHEMA, DICTIONARY_BATCH, RECORD_BATCH] = [1, 2, 3];
const UNION = 14;
const BIG_ENDIAN = 1;
const BLOCK_BYTES = 24;
const MAX_DEPTH = 64;

/** One FlatBuffer. A read outside it throws. */
class Metadata {
  readonly view: DataView;
  /** Lists may share items, so their lengths are bounded together. */
  private itemsLeft: number;

  constructor(bytes: Uint8Array) {
    this.view = viewOf(bytes);
    this.itemsLeft = bytes.length;
  }

  /** What the offset at `at` points to. */
  follow(at: number): number {
    return at + this.view.getInt32(at, true);
  }

  /** Where the field in `slot` of a table is, or 0 if it is absent. */
  field(table: number, slot: number): number {
    const slots = table - this.view.getInt32(table, true);
    const offset =
      4 + 2 * slot < this.view.getInt16(slots, true) ? this.view.getInt16(slots + 4 + 2 * slot, true) : 0;
    return offset && table + offset;
  }

  /** The table that a field points to, in a list that is empty if there is none. */
  child(table: number, slot: number): number[] {
    const at = this.field(table, slot);
    return at ? [this.follow(at)] : [];
  }

  count(table: number, slot: number): number {
    const at = this.field(table, slot);
    return at && Number(this.view.getBigUint64(at, true));
  }

  byte(table: number, slot: number): number {
    const at = this.field(table, slot);
    return at && this.view.getUint8(at);
  }

  /** Where each item of a list is. */
  list(table: number, slot: number, itemBytes = 4): number[] {
    return this.child(table, slot).flatMap((start) => {
      const length = this.view.getUint32(start, true);
      this.itemsLeft -= length;
      if (this.itemsLeft < 0 || start + 4 + length * itemBytes > this.view.byteLength) {
        throw damaged(`${this.view.byteLength} bytes of metadata claim a list of ${length} items`);
      }
      return Array.from({ length }, (_, i) => start + 4 + i * itemBytes);
    });
  }
}

function checkFields(metadata: Metadata, items: readonly number[], depth: number): void {
  if (depth > MAX_DEPTH) throw damaged(`its columns are nested more than ${MAX_DEPTH} deep`);
  for (const field of items.map((item) => metadata.follow(item))) {
    if (metadata.byte(field, 2) === UNION)
      for (const type of metadata.child(field, 3)) metadata.list(type, 1);
    metadata.list(field, 6);
    checkFields(metadata, metadata.list(field, 5), depth + 1);
  }
}

function checkSchema(metadata: Metadata, schema: number): void {
  // Flechette would read the bytes of every number in the wrong order.
  if (metadata.byte(schema, 0) === BIG_ENDIAN)
    throw invalid(
      'the file is big-endian, and only little-endian Arrow is read. Read it with pyarrow, and save it again.',
    );
  checkFields(metadata, metadata.list(schema, 1), 0);
  metadata.list(schema, 2);
}

/** Returns the number of rows. */
function checkBatch(metadata: Metadata, batch: number): number {
  const rowCount = metadata.count(batch, 0);
  const [first] = metadata.list(batch, 1, 16);
  const length = first ? Number(metadata.view.getBigUint64(first, true)) : rowCount;
  if (length !== rowCount) throw damaged(`a column has ${length} values for ${rowCount} rows`);
  const bufferCount = metadata.list(batch, 2, 16).length;
  for (const at of metadata.list(batch, 4, 8)) {
    const claimed = metadata.view.getBigUint64(at, true);
    if (claimed > bufferCount)
      throw damaged(`a column claims ${claimed} of a batch's ${bufferCount} buffers`);
  }
  return rowCount;
}

/** Checks the message at `offset`, and returns where it ends; or nothing, at the mark that ends a stream. */
function checkMessage(bytes: Uint8Array, offset: number, budget: Budget): number | undefined {
  const view = viewOf(bytes);
  const start = offset + (view.getInt32(offset, true) === CONTINUATION ? 8 : 4);
  const length = view.getUint32(start - 4, true);
  if (length === 0) return undefined;
  if (start + length > bytes.length) throw truncated('a message', start + length, bytes.length);
  const metadata = new Metadata(bytes.subarray(start, start + length));
  const message = metadata.follow(0);
  const type = metadata.byte(message, 1);
  for (const header of metadata.child(message, 2)) {
    if (type === SCHEMA) checkSchema(metadata, header);
    if (type === RECORD_BATCH) checkBatch(metadata, header);
    for (const batch of type === DICTIONARY_BATCH ? metadata.child(header, 1) : []) {
      budget.spend(8 * checkBatch(metadata, batch), 'the dictionaries');
    }
  }
  metadata.list(message, 4);
  const end = start + length + metadata.count(message, 3);
  if (end > bytes.length) throw truncated('a message', end, bytes.length);
  return end;
}

/** Checks each message of a stream. */
export function checkArrowStream(bytes: Uint8Array, budget: Budget): void {
  for (let at: number | undefined = 0; at !== undefined && at < bytes.length; )
    at = checkMessage(bytes, at, budget);
}

/** Checks the footer of a file, and each message that it lists. */
export function checkArrowFile(bytes: Uint8Array, budget: Budget): void {
  const end = bytes.length - 10;
  const length = viewOf(bytes).getUint32(end, true);
  if (length > end) throw damaged(`its footer claims ${length} of its ${bytes.length} bytes`);
  const metadata = new Metadata(bytes.subarray(end - length, end));
  const footer = metadata.follow(0);
  for (const schema of metadata.child(footer, 1)) checkSchema(metadata, schema);
  metadata.list(footer, 4);
  for (const block of [2, 3].flatMap((slot) => metadata.list(footer, slot, BLOCK_BYTES))) {
    checkMessage(bytes, Number(metadata.view.getBigUint64(block, true)), budget);
  }
}
