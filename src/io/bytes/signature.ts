/** Tells what a file is from its first bytes, for a reader that was given another kind. */
import { type ArgumentError, invalid, show } from '../../engine/basics/errors.js';
import { hasMagic } from './binary.js';

const signatures: readonly (readonly [magic: string, advice: string])[] = [
  ['\x93NUMPY', 'an npy file. Use readNpy'],
  ['PK\x03\x04', 'a zip archive. Use readNpz for an npz file; save a spreadsheet as CSV; unpack any other'],
  ['PAR1\x15', 'a Parquet file. Use readParquet'],
  ['ARROW1\0', 'an Arrow file. Use readArrow'],
  ['\xff\xff\xff\xff', 'an Arrow stream. Use readArrow'],
  ['%%MatrixMarket', 'a Matrix Market file. Use readMatrixMarket'],
  ['\x1f\x8b', "compressed with gzip. Pass stream.pipeThrough(new DecompressionStream('gzip'))"],
  ['\xd0\xcf\x11\xe0', 'an Excel workbook. Save it as CSV'],
  ['version https://git-lfs', 'a Git LFS pointer. Fetch the real file with git lfs pull'],
  ['<!DOCTYPE html', 'a web page. Check the address'],
  ['<!doctype html', 'a web page. Check the address'],
  ['<html', 'a web page. Check the address'],
];

/** What the file is and what to do with it, if its start is a known one. */
export const recognize = (bytes: Uint8Array): string | undefined =>
  signatures.find(([magic]) => hasMagic(bytes, magic))?.[1];

/** The complaint about a file that does not start as `expected` does. */
export function wrongFormat(expected: string, bytes: Uint8Array): ArgumentError {
  const start = String.fromCharCode(...bytes.subarray(0, 24)).replace(/[^ -~]/g, '·');
  const found = bytes.length ? (recognize(bytes) ?? `a file that starts with ${show(start)}`) : 'empty';
  return invalid(`expected ${expected}, but this is ${found}.`);
}
