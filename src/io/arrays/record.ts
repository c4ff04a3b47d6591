/** What the formats with several named tensors share. */

import { options } from '../../engine/basics/arguments.js';
import { show, wrongType } from '../../engine/basics/errors.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { byteLimit } from '../bytes/budget.js';
import type { Source } from '../bytes/source.js';
import { runAs } from '../errors.js';
import { isRecord, pickNames } from '../names.js';
import type { LoadAs, ReadArrayOptions } from './elements.js';
import { checkLoadAs } from './elements.js';
import { adopt, download, type HostArray } from './host-array.js';

/** Options of `readNpz` and `readSafetensors`. */
export interface ReadTensorsOptions extends ReadArrayOptions {
  /** By name, what some tensors load as in the place of `dtype`. */
  types?: Readonly<Record<string, LoadAs>>;
  /** The tensors to load; by default, all. The others may be of types that do not load. */
  names?: readonly string[];
}

/** Arrays with their names, in order. */
export type NamedArrays = readonly (readonly [name: string, array: HostArray])[];

/** What a user wants of a file's tensors. */
export interface Wanted {
  readonly names: unknown;
  /** The names that `types` has. */
  readonly typed: readonly string[];
  loadAs(name: string): LoadAs | undefined;
}

/** The positions of the tensors to load, in a file that has `names` and calls each a `noun`. */
export function pickTensors({ names: wanted, typed }: Wanted, noun: string, names: string[]): number[] {
  pickNames('types', typed, noun, names);
  return pickNames('names', wanted, noun, names);
}

/** Runs the reader `name`, whose format `decode` knows. */
export function readRecord(
  name: string,
  source: Source,
  settings: ReadTensorsOptions | undefined,
  decode: (source: Source, limit: number, wanted: Wanted) => Promise<NamedArrays>,
): Promise<Record<string, Tensor>> {
  return runAs(name, async () => {
    const { maxBytes, names, dtype, types = {} } = options(settings, ['maxBytes', 'names', 'dtype', 'types']);
    if (!isRecord(types))
      throw wrongType(`types must be an object such as {ids: 'int64'}, got ${show(types)}.`);
    const usual = checkLoadAs(dtype);
    const byName = new Map(Object.entries(types).map(([key, type]) => [key, checkLoadAs(type)]));
    const wanted = { names, typed: [...byName.keys()], loadAs: (key: string) => byName.get(key) ?? usual };
    const arrays = await decode(source, byteLimit(maxBytes), wanted);
    const tensors = adopt(
      name,
      arrays.map(([, array]) => array),
    );
    return Object.fromEntries(arrays.map(([key], i) => [key, tensors[i]]));
  });
}

/** The values of a user's record of tensors. */
export async function downloadRecord(tensors: Readonly<Record<string, TensorLike>>): Promise<NamedArrays> {
  if (!isRecord(tensors))
    throw wrongType(`expected an object of tensors, such as {x, y}, got ${show(tensors)}.`);
  const names = Object.keys(tensors);
  return (await download(Object.values(tensors))).map((array, i) => [names[i], array]);
}
