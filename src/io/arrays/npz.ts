/** NumPy's archive of named arrays: a zip of npy files. */

import { flag, options } from '../../engine/basics/arguments.js';
import { invalid, show } from '../../engine/basics/errors.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { Budget } from '../bytes/budget.js';
import { wrongFormat } from '../bytes/signature.js';
import { readAll, type Source } from '../bytes/source.js';
import { checkClaims, listZip, unpack, writeZip, type ZipEntry } from '../bytes/zip.js';
import { damaged, runAs, within } from '../errors.js';
import type { HostArray } from './host-array.js';
import { decodeNpy, encodeNpy } from './npy.js';
import {
  downloadRecord,
  type NamedArrays,
  pickTensors,
  type ReadTensorsOptions,
  readRecord,
  type Wanted,
} from './record.js';

/** Options of `writeNpz`. */
export interface WriteNpzOptions {
  /** Whether to deflate, as `np.savez_compressed` does. The default is false. */
  compress?: boolean;
}

/** The entries of an npz file by the names of their arrays, without the folders and forks that macOS adds. */
export function listNpz(bytes: Uint8Array): Map<string, ZipEntry> {
  const entries = new Map<string, ZipEntry>();
  for (const entry of listZip(bytes, 'an npz file')) {
    if (entry.name === 'xl/workbook.xml')
      throw invalid('expected an npz file, but this is an Excel workbook. Use readXlsx.');
    if (entry.name.endsWith('/data.pkl')) throw wrongFormat('an npz file', bytes);
    if (/\/$|^__MACOSX\//.test(entry.name)) continue;
    const name = entry.name.replace(/\.npy$/, '');
    if (entries.has(name)) throw damaged(`two arrays are named ${show(name)}`);
    entries.set(name, entry);
  }
  return entries;
}

async function decodeNpz(source: Source, limit: number, wanted: Wanted): Promise<NamedArrays> {
  const entries = listNpz(await readAll(source, limit));
  if (wanted.names === undefined && ['format', 'shape', 'data'].every((name) => entries.has(name))) {
    const format = entries.get('format') as ZipEntry;
    checkClaims([format], new Budget(limit));
    const start = new TextDecoder().decode((await unpack(format)).subarray(0, 64));
    if (/'[|<][SU]3'/.test(start))
      throw invalid('the file holds a sparse matrix from SciPy. Use readSparseNpz.');
  }
  const all = [...entries];
  const picked = pickTensors(wanted, 'array', [...entries.keys()]).map((position) => all[position]);
  checkClaims(
    picked.map(([, entry]) => entry),
    new Budget(limit),
  );
  const budget = new Budget(limit);
  const arrays: [string, HostArray][] = [];
  for (const [name, entry] of picked) {
    const file = await unpack(entry);
    arrays.push([
      name,
      within(`the array ${show(name)}`, () => decodeNpy(file, budget, wanted.loadAs(name))),
    ]);
  }
  return arrays;
}

/** Reads what `np.savez` or `np.savez_compressed` wrote, as an object of tensors. Types load as in `readNpy`. */
export function readNpz(source: Source, settings?: ReadTensorsOptions): Promise<Record<string, Tensor>> {
  return readRecord('readNpz', source, settings, decodeNpz);
}

/** The bytes of an npz file with each of `tensors` under its key, for `np.load`. */
export function writeNpz(
  tensors: Readonly<Record<string, TensorLike>>,
  settings?: WriteNpzOptions,
): Promise<Uint8Array<ArrayBuffer>> {
  return runAs('writeNpz', async () => {
    const compress = flag('compress', options(settings, ['compress']).compress ?? false);
    const arrays = await downloadRecord(tensors);
    return writeZip(
      Object.fromEntries(arrays.map(([name, array]) => [`${name}.npy`, encodeNpy(array)])),
      compress,
    );
  });
}
