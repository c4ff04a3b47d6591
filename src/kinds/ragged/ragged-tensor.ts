import type { DType } from '../../engine/basics/dtype.js';
import { attribute } from '../../engine/basics/errors.js';
import type { NestedArray } from '../../engine/basics/host-values.js';
import { read } from '../../engine/runtime/read.js';
import type { Tensor } from '../../engine/tensor/tensor.js';
import { nested } from '../../engine/tensor/tensor.js';

/** A tensor whose rows differ in length. */
export class RaggedTensor {
  /** The entries of all the rows, one row after another. An entry may have axes of its own. */
  readonly values: Tensor;
  /** int32. Row `i` has the entries from `rowSplits[i]` to before `rowSplits[i + 1]`. */
  readonly rowSplits: Tensor;
  /** @internal The length of the longest row, where the host knows it. */
  readonly longest: number | undefined;

  /** @internal */
  constructor(values: Tensor, rowSplits: Tensor, longest?: number) {
    this.values = values;
    this.rowSplits = rowSplits;
    this.longest = longest;
  }

  /** The number of rows. */
  get rowCount(): number {
    return this.rowSplits.size - 1;
  }

  /** The element type. */
  get dtype(): DType {
    return this.values.dtype;
  }

  /** The rows as arrays. */
  async array(): Promise<NestedArray[][]> {
    try {
      const [values, splits] = await read([this.values.node, this.rowSplits.node]);
      const entries = nested(values, this.values) as NestedArray[];
      return Array.from(splits.subarray(1), (end, row) => entries.slice(splits[row], end));
    } catch (error) {
      throw attribute('array', error);
    }
  }

  /** Disposes the values and the splits. */
  dispose(): void {
    this.values.dispose();
    this.rowSplits.dispose();
  }

  /** Disposes the tensor at the end of a `using` block. */
  [Symbol.dispose](): void {
    this.dispose();
  }
}
