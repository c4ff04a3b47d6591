/** What the formats with several named tensors share. */
import { options } from '../../engine/basics/arguments.js';
import { show, wrongType } from '../../engine/basics/errors.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { byteLimit, type ReadOptions } from '../bytes/budget.js';
import type { Source } from '../bytes/source.js';
import { runAs } from '../errors.js';
import { isRecord } from '../names.js';
import { adopt, download, type HostArray } from './host-array.js';

/** Options of `readNpz` and `readSafetensors`. */
export interface ReadTensorsOptions extends ReadOptions {
  /** The tensors to load; by default, all. The others may be of types that do not load. */
  names?: readonly string[];
}

/** Arrays with their names, in order. */
export type NamedArrays = readonly (readonly [name: string, array: HostArray])[];

/** Runs the reader `name`, whose format `decode` knows. */
export function readRecord(
  name: string,
  source: Source,
  settings: ReadTensorsOptions | undefined,
  decode: (source: Source, limit: number, names: unknown) => Promise<NamedArrays>,
): Promise<Record<string, Tensor>> {
  return runAs(name, async () => {
    const { maxBytes, names } = options(settings, ['maxBytes', 'names']);
    const arrays = await decode(source, byteLimit(maxBytes), names);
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
