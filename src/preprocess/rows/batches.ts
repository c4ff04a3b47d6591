import { flag } from '../../engine/basics/arguments.js';
import { attribute } from '../../engine/basics/errors.js';
import { dispose, keep } from '../../engine/tensor/memory.js';
import { Tensor } from '../../engine/tensor/tensor.js';
import { SparseTensor } from '../../kinds/sparse/sparse-tensor.js';
import type { Seed } from '../../ops/random/random.js';
import { settle, wholeNumber } from '../checks.js';
import { inOrder, seedOption, shuffled } from './shuffle.js';
import { type AwaitedIfSparse, held, type Rows, splitArguments, takeRows, whenReady } from './sources.js';

/** The options of `batches`. */
export interface BatchesOptions {
  /** The rows in a batch. The default is 32. */
  batchSize?: number;
  /** Whether the rows come in a random order. The default is false. */
  shuffle?: boolean;
  /** What fixes that order. Without it, each call has its own. */
  seed?: Seed | null;
  /** Whether a last batch that is short is left out. The default is false. */
  dropRemainder?: boolean;
}

/** The batches of one source, or lists with a batch of each of several. */
export type Batches<Sources extends readonly Rows[]> = Generator<
  AwaitedIfSparse<Sources, Sources extends readonly [infer Only] ? Only : Sources>,
  void
>;

function* cut(
  sources: readonly Rows[],
  order: Int32Array,
  batchSize: number,
  isRun: boolean,
): Generator<unknown, void> {
  try {
    for (let start = 0; start < order.length; start += batchSize) {
      const parts = takeRows('batches', sources, order.subarray(start, start + batchSize), isRun);
      yield parts.length === 1 ? parts[0] : whenReady(parts);
    }
  } finally {
    dispose(tensorsAmong(sources));
  }
}

const tensorsAmong = (sources: readonly Rows[]): Rows[] =>
  sources.filter((source) => source instanceof Tensor || source instanceof SparseTensor);

/**
 * Goes once through the rows of tensors, tables or arrays alike: `for (const [xs, ys] of batches(x, y))`. Tensors stay
 * on the device, and each batch is yours to dispose. If one is sparse, use `for await`.
 */
export function batches<Sources extends Rows[]>(...args: Sources): Batches<Sources>;
export function batches<Sources extends Rows[]>(
  ...args: [...Sources, BatchesOptions | undefined]
): Batches<Sources>;
export function batches(...args: unknown[]): Generator<unknown, void> {
  try {
    const { sources, rowCount, settings } = splitArguments<BatchesOptions>(args);
    const { batchSize, shuffle, seed, dropRemainder } = settle(settings, {
      batchSize: [32, wholeNumber(1)],
      shuffle: [false, flag],
      seed: [null, seedOption],
      dropRemainder: [false, flag],
    });
    const order = shuffle ? shuffled(rowCount, seed) : inOrder(rowCount);
    // The batches are made later, when the user may have disposed the arguments.
    const own = sources.map(held);
    keep(tensorsAmong(own));
    return cut(
      own,
      order.subarray(0, rowCount - (dropRemainder ? rowCount % batchSize : 0)),
      batchSize,
      !shuffle,
    );
  } catch (error) {
    throw attribute('batches', error);
  }
}
