/** NumPy's file for one array. */

import { options } from '../../engine/basics/arguments.js';
import { allocate, dtypes } from '../../engine/basics/dtype.js';
import { type ArgumentError, invalid, show } from '../../engine/basics/errors.js';
import { stridesOf } from '../../engine/basics/layout.js';
import { sizeOf } from '../../engine/basics/shape.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { asBytes, joinBytes } from '../bytes/binary.js';
import { Budget, byteLimit } from '../bytes/budget.js';
import { readAll, type Source } from '../bytes/source.js';
import { runAs } from '../errors.js';
import type { LoadAs, ReadArrayOptions } from './elements.js';
import { checkLoadAs, checkStored, decodeStored, elementOf, elements, loadedDType } from './elements.js';
import { adopt, download, type HostArray } from './host-array.js';
import { formatNpyHeader, parseNpyHeader } from './npy-header.js';

const TEXT_ADVICE = 'an array of text, which no tensor holds. Save codes for the strings, or use CSV';
const refusals: Readonly<Record<string, string>> = {
  O: 'an object array, which holds pickled Python objects and is never loaded. Save it as x.astype(np.float32)',
  U: TEXT_ADVICE,
  S: TEXT_ADVICE,
  M: 'a datetime64 array, which no tensor holds. Save the days or seconds since a start',
  m: 'a timedelta64 array, which no tensor holds. Save it as a number of days or seconds',
};

function unsupported(descr: string, code: string): ArgumentError {
  const reason = refusals[code[0]] ?? 'not a type that loads. Save the array as x.astype(np.float32)';
  return invalid(`the dtype is ${show(descr)}: ${reason}.`);
}

function fromFortranOrder({ dtype, shape, values: source }: HostArray): HostArray {
  const { lanes } = dtypes[dtype];
  const values = allocate(dtype, sizeOf(shape));
  const [lengths, strides] = [
    [...shape],
    [...stridesOf([...shape].reverse())].reverse().map((stride) => stride * lanes),
  ];
  if (lanes > 1) {
    lengths.push(lanes);
    strides.push(1);
  }
  let filled = 0;
  const copy = (axis: number, start: number): void => {
    const [length, stride] = [lengths[axis], strides[axis]];
    if (axis < lengths.length - 1) for (let i = 0; i < length; i++) copy(axis + 1, start + i * stride);
    else for (let i = 0; i < length; i++) values[filled++] = source[start + i * stride];
  };
  if (values.length) copy(0, 0);
  return { dtype, shape, values };
}

/** The array in the bytes of an npy file. */
export function decodeNpy(bytes: Uint8Array, budget: Budget, asked?: LoadAs): HostArray {
  const { descr, fortranOrder, shape, data } = parseNpyHeader(bytes);
  const code = descr.replace(/^[<>|=]/, '');
  const element = elements.find(({ npy }) => npy === code);
  if (!element) throw unsupported(descr, code);
  const stored = { element, dtype: loadedDType(element, asked), shape, data, bigEndian: descr[0] === '>' };
  checkStored(stored, data.length, budget);
  const array = decodeStored(stored);
  return fortranOrder && shape.length > 1 ? fromFortranOrder(array) : array;
}

/** The bytes of an npy file. */
export function encodeNpy({ dtype, shape, values }: HostArray): Uint8Array<ArrayBuffer> {
  const { npy, bytes } = elementOf(dtype);
  return joinBytes([formatNpyHeader(`${bytes > 1 ? '<' : '|'}${npy}`, shape), asBytes(values)]);
}

/** Reads what `np.save` wrote. Unless `dtype` says otherwise, floats load as float32, and 64-bit integers as int32 if every value fits. */
export function readNpy(source: Source, settings?: ReadArrayOptions): Promise<Tensor> {
  return runAs('readNpy', async () => {
    const { maxBytes, dtype } = options(settings, ['maxBytes', 'dtype']);
    const [limit, asked] = [byteLimit(maxBytes), checkLoadAs(dtype)];
    return adopt('readNpy', [decodeNpy(await readAll(source, limit), new Budget(limit), asked)])[0];
  });
}

/** The bytes of an npy file, for `np.load`. */
export function writeNpy(x: TensorLike): Promise<Uint8Array<ArrayBuffer>> {
  return runAs('writeNpy', async () => encodeNpy((await download([x]))[0]));
}
