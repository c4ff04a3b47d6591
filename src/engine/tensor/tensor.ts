import type { ArrayOf, DType, TypedArray } from '../basics/dtype.js';
import { isComplex } from '../basics/dtype.js';
import { attribute, invalid, show } from '../basics/errors.js';
import { type HostValues, type NestedArray, nestValues } from '../basics/host-values.js';
import type { Shape } from '../basics/shape.js';
import { sameShape } from '../basics/shape.js';
import { decode } from '../basics/words.js';
import type { Node, ValueType } from '../graph/node.js';
import { type BufferOptions, exportBuffer } from '../runtime/hand-over.js';
import { read, readByStalling, readNow } from '../runtime/read.js';
import { Handle, type Holding } from './handle.js';
import type { ArrayOfRank, NestedValues, Rank } from './rank.js';

/** What an op takes as an operand: a tensor, a number, a boolean, nested arrays or a typed array. */
export type TensorLike = Tensor | HostValues;

type JSONValues = number | string | JSONValues[];

/** What `JSON.stringify` writes for a tensor. */
export interface TensorJSON {
  shape: readonly number[];
  dtype: DType;
  values: JSONValues;
}

/** A tensor of any kind as text. As a number it would be NaN, which makes every comparison false. */
export function refusingNumbers(x: object, hint: string): string {
  if (hint !== 'number') return x.toString();
  throw new TypeError(
    `${show(x)} is not a number. Use await x.item(), or an op such as x.mul(2) or x.greater(5).`,
  );
}

// Frozen arrays are slow to read, so each is kept beside a plain one.
const recentShapes: Shape[] = [];
const frozenShapes: Shape[] = [];

/** A copy for the user. Freezing is slow, and a program has few shapes, so recent ones are kept under a hash. */
function frozen({ shape, size }: Node): Shape {
  const slot = (size + 13 * shape.length + (shape.length && 29 * shape[0])) & 127;
  const known = recentShapes[slot];
  if (!known || !sameShape(known, shape)) frozenShapes[slot] = Object.freeze(shape.slice());
  recentShapes[slot] = shape;
  return frozenShapes[slot];
}

type Cast = (x: Tensor, dtype: DType) => Tensor;

/** @internal The op that `data` casts with. It is in a layer above. */
export const casting: { cast?: Cast } = {};

/** The `words` of a value as nested arrays. */
export function nested(words: TypedArray, { dtype, shape }: ValueType): NestedArray {
  const lengths = isComplex(dtype) ? [...shape.slice(0, -1), 2 * (shape.at(-1) ?? 1)] : shape;
  return nestValues(decode(words, dtype) as TypedArray, lengths);
}

async function readAs(op: string, tensor: Tensor): Promise<TypedArray> {
  try {
    return (await read([tensor.node]))[0];
  } catch (error) {
    throw attribute(op, error);
  }
}

function readNowAs(op: string, tensor: Tensor): TypedArray {
  try {
    const values = readNow(tensor.node) ?? readByStalling(tensor.node);
    if (values) return values;
    throw invalid(
      'the values are on the GPU, and cannot be had without waiting. Use await x.data() or await x.array().',
    );
  } catch (error) {
    throw attribute(op, error);
  }
}

/**
 * An immutable array of up to eight axes. Ops on it return at once and record what to compute; the work is done,
 * fused into as few kernels as it can be, when a result is read. A rank in its type is taken on trust, and only types `array()`.
 */
export class Tensor<R extends Rank = Rank> extends Handle {
  /** The length of each axis. */
  readonly shape: readonly number[];
  /** The element type. */
  readonly dtype: DType;
  /** The number of axes. */
  readonly rank: number;
  /** The number of elements. */
  readonly size: number;

  /** @internal */
  constructor(node: Node, shared?: Holding) {
    super(node, shared);
    this.shape = frozen(node);
    this.dtype = node.dtype;
    this.rank = node.shape.length;
    this.size = node.size;
  }

  /**
   * The values in row-major order, in a typed array that is yours to change. Given a dtype, it casts to that first, and is typed
   * as that dtype's array: the way to get the `Float64Array` of a float64 or the `BigInt64Array` of an int64 with its type.
   */
  data(): Promise<TypedArray>;
  data<D extends DType>(dtype: D): Promise<ArrayOf[D]>;
  async data(dtype?: DType): Promise<ArrayOf[DType]> {
    if (dtype === undefined) return decode(await readAs('data', this), this.dtype);
    const converted = (casting.cast as Cast)(this, dtype);
    const reading = converted.data();
    converted.dispose();
    return reading;
  }

  /** The values as they are stored: row-major and little-endian, in bytes that are yours to change. */
  async bytes(): Promise<Uint8Array> {
    const { buffer, byteOffset, byteLength } = await readAs('bytes', this);
    return new Uint8Array(buffer, byteOffset, byteLength);
  }

  /**
   * The values as nested arrays of numbers. A bool is 0 or 1, an int64 a bigint, and a complex number two entries of the last axis. To index
   * them in TypeScript, say how deep they are, as in `array<number[][]>()`.
   */
  async array<Values extends NestedValues = ArrayOfRank<R>>(): Promise<Values> {
    return nested(await readAs('array', this), this) as Values;
  }

  /** A new buffer with a copy of the values, made on the device. It is yours, to bind as storage, copy and destroy. */
  async toGPUBuffer(settings?: BufferOptions): Promise<GPUBuffer> {
    try {
      return await exportBuffer(this.node, settings);
    } catch (error) {
      throw attribute('toGPUBuffer', error);
    }
  }

  /** The value of a tensor with one element. For an int64 it is a bigint, and for a complex number its two parts: say so with `item<bigint>()`. */
  async item<Value extends number | bigint | [number, number] = number>(): Promise<NoInfer<Value>> {
    if (this.size !== 1) {
      throw new Error(
        `item: the tensor must have one element, but its shape is ${show(this.shape)}. Use await x.data().`,
      );
    }
    return nested(await readAs('item', this), { dtype: this.dtype, shape: [] }) as Value;
  }

  /** Like `data`, if the values are on the host or follow from values that are. A browser may also stall for the GPU's. */
  dataSync(): TypedArray {
    return decode(readNowAs('dataSync', this), this.dtype) as TypedArray;
  }

  /** Like `array`, where the values can be had without waiting. */
  arraySync<Values extends NestedValues = ArrayOfRank<R>>(): Values {
    return nested(readNowAs('arraySync', this), this) as Values;
  }

  /** For `JSON.stringify`, where the values can be had without waiting. NaN, the infinities and int64 become text, as JSON would lose them. */
  toJSON(): TensorJSON {
    const spelt = (x: NestedArray): JSONValues =>
      Array.isArray(x) ? x.map(spelt) : Number.isFinite(x) ? x : `${x}`;
    return { shape: this.shape, dtype: this.dtype, values: spelt(nested(readNowAs('toJSON', this), this)) };
  }

  /** @internal */
  [Symbol.toPrimitive](hint: string): string {
    return refusingNumbers(this, hint);
  }
}
