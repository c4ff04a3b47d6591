/** The safetensors format: the length of a JSON header, the header, and then the tensors' bytes with no gaps. */

import { options } from '../../engine/basics/arguments.js';
import { bytesOf } from '../../engine/basics/dtype.js';
import { invalid, show, wrongType } from '../../engine/basics/errors.js';
import { sizeOf } from '../../engine/basics/shape.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { asBytes, joinBytes, viewOf } from '../bytes/binary.js';
import { Budget } from '../bytes/budget.js';
import { SIGNATURE_BYTES, wrongFormat } from '../bytes/signature.js';
import { openSeekable, type Source } from '../bytes/source.js';
import { damaged, runAs, truncated, within } from '../errors.js';
import { isRecord } from '../names.js';
import { checkStored, decodeStored, elementOf, elements, loadedDType } from './elements.js';
import type { HostArray } from './host-array.js';
import {
  downloadRecord,
  type NamedArrays,
  pickTensors,
  type ReadTensorsOptions,
  readRecord,
  type Wanted,
} from './record.js';

/** Options of `writeSafetensors`. */
export interface WriteSafetensorsOptions {
  /** Text to store in the header, such as `{format: 'pt'}`. */
  metadata?: Readonly<Record<string, string>>;
}

interface Entry {
  readonly name: string;
  readonly dtype: unknown;
  readonly shape: number[];
  readonly begin: number;
  readonly end: number;
}

const METADATA = '__metadata__';
/** The format's own limit. */
const MAX_HEADER_BYTES = 100_000_000;

const isCounts = (value: unknown): value is number[] =>
  Array.isArray(value) && value.every((item) => Number.isSafeInteger(item) && item >= 0);

function parseEntries(header: Uint8Array): Entry[] {
  let parsed: Record<string, unknown>;
  try {
    parsed = JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(header));
  } catch (error) {
    throw damaged(`the header is not JSON (${(error as Error).message})`);
  }
  return Object.entries(parsed)
    .filter(([name]) => name !== METADATA)
    .map(([name, entry]) => {
      const {
        dtype,
        shape,
        data_offsets: offsets,
      } = isRecord(entry) ? entry : ({} as Record<string, unknown>);
      if (!isCounts(shape) || !isCounts(offsets) || offsets.length !== 2 || offsets[0] > offsets[1]) {
        throw damaged(`the tensor ${show(name)} has shape ${show(shape)} and data_offsets ${show(offsets)}`);
      }
      return { name, dtype, shape, begin: offsets[0], end: offsets[1] };
    });
}

/** Tensors that overlapped would let a small file ask for any amount of memory. */
function checkCoverage(entries: readonly Entry[], length: number): void {
  let covered = 0;
  for (const { name, begin, end } of [...entries].sort((a, b) => a.begin - b.begin || a.end - b.end)) {
    if (begin !== covered)
      throw damaged(`the tensor ${show(name)} starts at byte ${begin}, not at ${covered}`);
    covered = end;
  }
  if (covered > length) throw truncated('the data', covered, length);
  if (covered < length) throw damaged(`${length - covered} bytes follow the last tensor`);
}

function checkedType({ name, dtype, shape, begin, end }: Entry, wanted: Wanted, budget: Budget) {
  const element = elements.find(({ safetensors }) => safetensors && safetensors === dtype);
  if (!element) {
    const known = elements.flatMap(({ safetensors }) => safetensors ?? []).join(', ');
    throw invalid(
      `the dtype ${show(dtype)} does not load; those that do are ${known}. The option names picks other tensors.`,
    );
  }
  const needed = sizeOf(shape) * element.bytes;
  if (needed !== end - begin)
    throw damaged(`shape ${show(shape)} of ${dtype} takes ${needed} bytes, not ${end - begin}`);
  const type = { element, dtype: loadedDType(element, wanted.loadAs(name)), shape };
  checkStored(type, needed, budget);
  return type;
}

async function decodeSafetensors(source: Source, limit: number, wanted: Wanted): Promise<NamedArrays> {
  const file = await openSeekable(source, limit);
  const start = await file.read(0, 9);
  if (start[8] !== '{'.charCodeAt(0))
    throw wrongFormat('a safetensors file', await file.read(0, SIGNATURE_BYTES));
  const length = Number(viewOf(start).getBigUint64(0, true));
  if (length > MAX_HEADER_BYTES)
    throw damaged(`the header claims ${length} bytes, but the limit is ${MAX_HEADER_BYTES}`);
  const dataStart = 8 + length;
  if (dataStart > file.byteLength) throw truncated('the header', dataStart, file.byteLength);
  const fileBudget = new Budget(limit);
  fileBudget.spend(dataStart, 'the file');
  const entries = parseEntries(await file.read(8, dataStart));
  checkCoverage(entries, file.byteLength - dataStart);
  const picked = pickTensors(
    wanted,
    'tensor',
    entries.map(({ name }) => name),
  ).map((position) => entries[position]);
  const budget = new Budget(limit);
  const types = picked.map((entry) =>
    within(`the tensor ${show(entry.name)}`, () => checkedType(entry, wanted, budget)),
  );
  for (const { begin, end } of picked) fileBudget.spend(end - begin, 'the file');
  const arrays: [string, HostArray][] = [];
  for (const [i, { name, begin, end }] of picked.entries()) {
    const stored = { ...types[i], data: await file.read(dataStart + begin, dataStart + end) };
    arrays.push([name, within(`the tensor ${show(name)}`, () => decodeStored(stored))]);
  }
  return arrays;
}

/**
 * Reads a safetensors file as an object of tensors. Types load as in `readNpy`, and bfloat16 as float32. Of a `Blob`,
 * only the header and the tensors in `names` are read.
 */
export function readSafetensors(
  source: Source,
  settings?: ReadTensorsOptions,
): Promise<Record<string, Tensor>> {
  return readRecord('readSafetensors', source, settings, decodeSafetensors);
}

/** The bytes of a safetensors file with each of `tensors` under its key. */
export function writeSafetensors(
  tensors: Readonly<Record<string, TensorLike>>,
  settings?: WriteSafetensorsOptions,
): Promise<Uint8Array<ArrayBuffer>> {
  return runAs('writeSafetensors', async () => {
    const { metadata } = options(settings, ['metadata']);
    if (
      metadata !== undefined &&
      !(isRecord(metadata) && Object.values(metadata).every((text) => typeof text === 'string'))
    ) {
      throw wrongType(`metadata must be an object whose values are strings, got ${show(metadata)}.`);
    }
    // Wide types go first, so that every tensor is aligned with no gaps.
    const arrays = [...(await downloadRecord(tensors))].sort(
      ([, a], [, b]) => bytesOf(b.dtype) - bytesOf(a.dtype),
    );
    let end = 0;
    const entries = arrays.map(([name, { dtype, shape, values }]) => {
      if (name === METADATA) throw invalid(`no tensor can be named '${METADATA}'. Use the option metadata.`);
      end += values.byteLength;
      return [
        name,
        { dtype: elementOf(dtype).safetensors, shape, data_offsets: [end - values.byteLength, end] },
      ];
    });
    const json = new TextEncoder().encode(
      JSON.stringify(Object.fromEntries([[METADATA, metadata], ...entries])),
    );
    const padding = new Uint8Array(-json.length & 7).fill(' '.charCodeAt(0));
    const length = asBytes(BigUint64Array.of(BigInt(json.length + padding.length)));
    return joinBytes([length, json, padding, ...arrays.map(([, { values }]) => asBytes(values))]);
  });
}
