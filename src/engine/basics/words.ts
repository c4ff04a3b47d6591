/** Between numbers and the words that they are stored in. */
import type { ArrayOf, DType, TypedArray } from './dtype.js';
import { allocate, isFloat } from './dtype.js';

const float = new Float32Array(1);
const word = new Uint32Array(float.buffer);

/** The bits of a float32. */
export function bitsOfFloat(x: number): number {
  float[0] = x;
  return word[0];
}

/** The float32 with these bits. */
export function floatOfBits(bits: number): number {
  word[0] = bits;
  return float[0];
}

/** The bits of a scalar of one word. */
export const wordOf = (value: number, dtype: DType): number =>
  (isFloat(dtype) ? bitsOfFloat(value) : value) >>> 0;

/** The bits of the float16 that is nearest to `x`, or of two the even one. */
export function bitsOfHalf(x: number): number {
  const bits = bitsOfFloat(x);
  const exponent = Math.min(Math.max((bits >>> 23) & 255, 113), 143);
  // Adding 2^52 rounds a double to a whole number.
  const units = Math.abs(x) * floatOfBits((264 - exponent) << 23) + 2 ** 52 - 2 ** 52;
  return Number.isNaN(x)
    ? 0x7e00
    : Math.min((exponent - 113) * 1024 + units, 0x7c00) | ((bits >>> 16) & 0x8000);
}

/** The float16 with these bits. */
export function halfOfBits(bits: number): number {
  const size = bits & 0x7fff;
  const value =
    size < 0x400 ? size * 2 ** -24 : floatOfBits((size << 13) + (size < 0x7c00 ? 0x38000000 : 0x70000000));
  return bits & 0x8000 ? -value : value;
}

/** Writes real `values`, which fit the extended `dtype`, into its `words`. A bigint in `exact` counts in the place of its number. */
export function encode(
  values: ArrayLike<number>,
  dtype: DType,
  words = allocate(dtype, values.length),
  exact?: ArrayLike<bigint | undefined>,
): TypedArray {
  const { length } = values;
  if (dtype === 'float16') for (let i = 0; i < length; i++) words[i] = bitsOfHalf(values[i]);
  else if (dtype === 'float64') (decode(words, dtype) as Float64Array).set(values);
  else {
    for (let i = 0; i < length; i++) {
      const isLong = dtype === 'int64';
      words[2 * i] = isLong && values[i] >= 2 ** 63 ? -1 : values[i];
      words[2 * i + 1] = isLong ? Math.min(Math.floor(values[i] / 2 ** 32), 2 ** 31 - 1) : 0;
      if (isLong && exact?.[i] !== undefined)
        words.set(
          [0n, 32n].map((by) => Number(BigInt.asUintN(32, (exact[i] as bigint) >> by))),
          2 * i,
        );
    }
  }
  return words;
}

/** The values in `words`, as users get them. They share its memory, unless they are float16. */
export function decode(words: TypedArray, dtype: DType): ArrayOf[DType] {
  const { length } = words;
  if (dtype === 'float64' || dtype === 'int64')
    return new (dtype === 'int64' ? BigInt64Array : Float64Array)(
      words.buffer as ArrayBuffer,
      words.byteOffset,
      length / 2,
    );
  if (dtype !== 'float16') return words;
  const values = new Float32Array(length);
  // Looking them up is several times as fast, once there are enough to repay the table.
  const table = length > 2 ** 17 && new Float32Array(2 ** 16).map((_, bits) => halfOfBits(bits));
  for (let i = 0; i < length; i++) values[i] = table ? table[words[i]] : halfOfBits(words[i]);
  return values;
}
