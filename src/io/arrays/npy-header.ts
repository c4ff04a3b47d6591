/** The header of an npy file: a magic string, a version, and a Python dict as text. */
import { invalid, show } from '../../engine/basics/errors.js';
import type { Shape } from '../../engine/basics/shape.js';
import { hasMagic, viewOf } from '../bytes/binary.js';
import { wrongFormat } from '../bytes/signature.js';
import { damaged, truncated } from '../errors.js';

/** What a header says, and the bytes that follow it. */
interface NpyHeader {
  /** NumPy's type string, such as `<f4`. */
  readonly descr: string;
  readonly fortranOrder: boolean;
  readonly shape: Shape;
  readonly data: Uint8Array;
}

const MAGIC = '\x93NUMPY';
const ALIGNMENT = 64;
/** NumPy's own limit. Only a structured type, which is refused anyway, comes near it. */
const MAX_HEADER_BYTES = 10_000;

function parseDict(text: string): Omit<NpyHeader, 'data'> {
  const entry = (key: string, pattern: RegExp): string => {
    const found = new RegExp(`['"]${key}['"]\\s*:\\s*${pattern.source}`).exec(text);
    if (!found) throw damaged(`the header has no valid '${key}': ${show(text.trim())}`);
    return found[1];
  };
  const descr = entry('descr', /['"]([^'"]*)['"]/);
  const fortranOrder = entry('fortran_order', /(True|False)\b/) === 'True';
  const tuple = entry('shape', /\(([^)]*)\)/).trim();
  const lengths = tuple ? tuple.replace(/,$/, '').split(',') : [];
  // Python 2 wrote long integers with an L.
  if (!lengths.every((length) => /^\d+L?$/.test(length.trim()))) throw damaged(`the shape is ${show(tuple)}`);
  return { descr, fortranOrder, shape: lengths.map((length) => Number.parseInt(length, 10)) };
}

/** Reads a header of any version. */
export function parseNpyHeader(bytes: Uint8Array): NpyHeader {
  if (!hasMagic(bytes, MAGIC)) throw wrongFormat('an npy file', bytes);
  const version = bytes[6];
  if (version < 1 || version > 3) throw invalid(`the npy version must be 1, 2 or 3, got ${version}.`);
  const start = version === 1 ? 10 : 12;
  if (bytes.length < start) throw truncated('the header', start, bytes.length);
  const length = version === 1 ? viewOf(bytes).getUint16(8, true) : viewOf(bytes).getUint32(8, true);
  if (start + length > bytes.length) throw truncated('the header', start + length, bytes.length);
  const text = new TextDecoder().decode(bytes.subarray(start, start + Math.min(length, MAX_HEADER_BYTES)));
  if (/['"]descr['"]\s*:\s*\[/.test(text)) {
    throw invalid('this is a structured array, which no tensor holds. Save its fields apart, with np.savez.');
  }
  if (length > MAX_HEADER_BYTES)
    throw damaged(`the header has ${length} bytes, but the limit is ${MAX_HEADER_BYTES}`);
  return { ...parseDict(text), data: bytes.subarray(start + length) };
}

/** A version 1 header for an array in row-major order. */
export function formatNpyHeader(descr: string, shape: Shape): Uint8Array {
  const tuple = shape.length === 1 ? `${shape[0]},` : shape.join(', ');
  const dict = `{'descr': '${descr}', 'fortran_order': False, 'shape': (${tuple}), }`;
  const length = Math.ceil((dict.length + 11) / ALIGNMENT) * ALIGNMENT - 10;
  const text = `${MAGIC}\x01\0${String.fromCharCode(length & 0xff, length >> 8)}${dict.padEnd(length - 1)}\n`;
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}
