/** Tells what a file is from its first bytes, for a reader that was given another kind. */
// biome-ignore-all lint/suspicious/noControlCharactersInRegex: they are bytes of binary formats
import { type ArgumentError, invalid, show } from '../../engine/basics/errors.js';

/** The bytes that it takes to know any format. */
export const SIGNATURE_BYTES = 512;

const UNPACK = 'Unpack it first; only gzip and Zstandard are unpacked here';
const EXPORT = 'Save the data as Parquet, CSV or npz';

/** What `recognize` says of JSON. */
export const JSON_ADVICE = 'JSON. Use readJson';

const signatures: readonly (readonly [start: RegExp, advice: string])[] = [
  [/^\x93NUMPY/, 'an npy file. Use readNpy'],
  [/^PK\x03\x04.{26}mimetypeapplication\/vnd\.oasis/s, 'an OpenDocument file. Save it as xlsx or CSV'],
  [/^PK\x03\x04.{26}(\[Content_Types\]|_rels\/|docProps\/|xl\/)/s, 'an Excel workbook. Use readXlsx'],
  [/^PK\x03\x04.{26}[^/]*\/data\.pkl/s, 'a PyTorch file, which holds a pickle. Save it as safetensors'],
  [/^PK\x03\x04/, 'a zip archive. Use readNpz for an npz file, or readXlsx for a workbook; unpack any other'],
  [/^PAR1\x15/, 'a Parquet file. Use readParquet'],
  [/^ARROW1\0/, 'an Arrow file. Use readArrow'],
  [/^\xff{4}/, 'an Arrow stream. Use readArrow'],
  [/^FEA1\0/, 'a Feather file of version 1. Save it as version 2, which is Arrow'],
  [/^%%MatrixMarket/, 'a Matrix Market file. Use readMatrixMarket'],
  [/^.{4}\0{4}\{/s, 'a safetensors file. Use readSafetensors'],
  [/^(\xef\xbb\xbf)?\s*(\[\s*(\[\s*)*[[{]|\{\s*")/, JSON_ADVICE],
  [/^(\x1f\x8b|\x28\xb5\x2f\xfd)/, 'compressed twice. Unpack it first'],
  [/^BZh[1-9](1AY&SY|\x17rE8P)/, `compressed with bzip2 (bz2). ${UNPACK}`],
  [/^\xfd7zXZ\0/, `compressed with xz. ${UNPACK}`],
  [/^\x04\x22\x4d\x18/, `compressed with LZ4. ${UNPACK}`],
  [/^7z\xbc\xaf/, 'a 7z archive. Unpack it first'],
  [/^Rar!\x1a/, 'a RAR archive. Unpack it first'],
  [/^.{257}ustar[\0 ]/s, 'a tar archive. Unpack it first'],
  [/^\x80[\x02-\x05]/, `a Python pickle, which can run code and is never loaded. ${EXPORT}`],
  [/^\x89HDF/, `an HDF5 file. ${EXPORT}`],
  [/^CDF[\x01\x02\x05]/, `a NetCDF file. ${EXPORT}`],
  [/^MATLAB \d\.\d MAT-file/, `a MATLAB file. ${EXPORT}`],
  [/^(RD[AX][23]\n)?X\n\0\0\0/, `an R data file. ${EXPORT}`],
  [/^SQLite format 3\0/, `an SQLite database. ${EXPORT}`],
  [/^Obj\x01/, `an Avro file. ${EXPORT}`],
  [/^ORC.{0,8}[\0-\x08]/s, `an ORC file. ${EXPORT}`],
  [/^GGUF.\0/s, 'a GGUF file. Save the tensors as safetensors'],
  [/^\xd0\xcf\x11\xe0/, 'an Excel workbook that is old (xls) or encrypted. Save it as a plain xlsx or CSV'],
  [/^%PDF-/, 'a PDF document'],
  [/^(\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF.{4}WEBP)/s, 'a picture'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer. Fetch the real file with git lfs pull'],
  [/^\s*<(!doctype html|html)/i, 'a web page. Check the address'],
  [/^(\xef\xbb\xbf)?<\?xml /, `XML. ${EXPORT}`],
];

/** What the file is and what to do with it, if its start is a known one. */
export function recognize(bytes: Uint8Array): string | undefined {
  const start = String.fromCharCode(...bytes.subarray(0, SIGNATURE_BYTES));
  return signatures.find(([pattern]) => pattern.test(start))?.[1];
}

/** The error about a file that does not start as `expected` does. */
export function wrongFormat(expected: string, bytes: Uint8Array): ArgumentError {
  const start = String.fromCharCode(...bytes.subarray(0, 24)).replace(/[^ -~]/g, '·');
  const found = bytes.length ? (recognize(bytes) ?? `a file that starts with ${show(start)}`) : 'empty';
  return invalid(`expected ${expected}, but this is ${found}.`);
}
