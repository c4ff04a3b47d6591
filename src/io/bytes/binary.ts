/** Small helpers for byte arrays. */

/** A `DataView` of just these bytes, which may be a part of a larger buffer. */
export const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

/** The bytes of any typed array, with no copy. */
export const asBytes = (array: ArrayBufferView): Uint8Array =>
  new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

/** Whether the bytes from `offset` on are the character codes of `magic`. */
export const hasMagic = (bytes: Uint8Array, magic: string, offset = 0): boolean =>
  [...magic].every((character, i) => bytes[offset + i] === character.charCodeAt(0));

/** A new array with `parts` one after the other. */
export function joinBytes(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const joined = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}
