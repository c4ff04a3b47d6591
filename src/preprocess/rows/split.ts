import { flag } from '../../engine/basics/arguments.js';
import { attribute, invalid, outOfRange, show, wrongType } from '../../engine/basics/errors.js';
import { isList, type NumericArray } from '../../engine/basics/host-values.js';
import type { Seed } from '../../ops/random/random.js';
import { toCategory } from '../categories/category.js';
import { type Check, numberThat, orNull, settle } from '../checks.js';
import type { Cell } from '../data/input.js';
import { inOrder, seedOption, shuffled } from './shuffle.js';
import { type AwaitedIfSparse, type Rows, splitArguments, takeRows, whenReady } from './sources.js';

/** The options of `trainTestSplit`. */
export interface SplitOptions {
  /** The rows to test on: below 1 a share, and else a count. By default those not trained on, or a quarter. */
  testSize?: number | null;
  /** The rows to train on, likewise. By default those not tested on. */
  trainSize?: number | null;
  /** Whether the rows are drawn at random. The default is true. If not, the first are trained on. */
  shuffle?: boolean;
  /** What fixes the draw. Without it, each call draws anew. */
  seed?: Seed | null;
  /** A label for each row, on the host. Both parts then have each label in the share that the whole has. */
  stratify?: NumericArray | readonly Cell[] | null;
}

/** Each of `Sources` twice: its training part, and its test part. */
export type Split<Sources extends readonly Rows[]> = Sources extends readonly [
  infer First,
  ...infer Rest extends Rows[],
]
  ? [First, First, ...Split<Rest>]
  : Sources[number][] extends never[]
    ? []
    : Sources[number][];

const size = orNull(
  numberThat(
    'a share between 0 and 1, or a count',
    (value) => value > 0 && (value < 1 || Number.isInteger(value)),
  ),
);

const labelList: Check<NumericArray> = (name, value) => {
  if (isList(value)) return value as NumericArray;
  throw wrongType(
    `${name} must be an array of labels, got ${show(value)}. For a tensor y, pass await y.data().`,
  );
};

function sizesOf(
  rowCount: number,
  trainSize: number | null,
  testSize: number | null,
): [train: number, test: number] {
  const count = (given: number, round: (rows: number) => number): number =>
    given < 1 ? round(given * rowCount) : given;
  const asked = trainSize === null ? undefined : count(trainSize, Math.floor);
  const test =
    testSize === null && asked !== undefined ? rowCount - asked : count(testSize ?? 0.25, Math.ceil);
  const train = asked ?? rowCount - test;
  if (train > 0 && test > 0 && train + test <= rowCount) return [train, test];
  throw outOfRange(
    `${rowCount} rows cannot be split into ${train} to train on and ${test} to test on; each needs one.`,
  );
}

/** Shares `total` among groups in proportion to their sizes. The largest remainders round up. */
function apportion(sizes: readonly number[], total: number): number[] {
  const whole = sizes.reduce((sum, each) => sum + each);
  const exact = sizes.map((each) => (each * total) / whole);
  const shares = exact.map(Math.floor);
  const left = total - shares.reduce((sum, each) => sum + each);
  const neediest = [...sizes.keys()].sort((a, b) => (exact[b] % 1) - (exact[a] % 1));
  for (const group of neediest.slice(0, left)) shares[group]++;
  return shares;
}

function stratified(
  order: Int32Array,
  labels: ArrayLike<unknown>,
  sizes: number[],
  seed: Seed | null,
): Int32Array[] {
  if (labels.length !== order.length)
    throw invalid(`stratify must have a label for each of the ${order.length} rows, got ${labels.length}.`);
  const byLabel = new Map<unknown, number[]>();
  for (const row of order) {
    const label = toCategory('a label', labels[row]);
    if (!byLabel.get(label)?.push(row)) byLabel.set(label, [row]);
  }
  for (const [label, rows] of byLabel)
    if (rows.length < 2) throw invalid(`to stratify, each label needs two rows, but ${show(label)} has one.`);
  if (byLabel.size > Math.min(...sizes))
    throw invalid(
      `to stratify, each part needs a row for each of the ${byLabel.size} labels, got ${show(sizes)}.`,
    );
  const groups = [...byLabel.values()];
  return sizes.map((total, part) => {
    const shares = apportion(
      groups.map(({ length }) => length),
      total,
    );
    const rows = groups.flatMap((group, i) => group.splice(0, shares[i]));
    return shuffled(total, seed === null ? null : `${seed}/${part}`).map((i) => rows[i]);
  });
}

/**
 * Splits the rows of tensors, tables or arrays alike, and returns the two parts of each in turn:
 * `[xTrain, xTest, yTrain, yTest]`. Tensors stay on the device. If one is sparse, the result is a promise.
 */
export function trainTestSplit<Sources extends Rows[]>(
  ...args: Sources
): AwaitedIfSparse<Sources, Split<Sources>>;
export function trainTestSplit<Sources extends Rows[]>(
  ...args: [...Sources, SplitOptions | undefined]
): AwaitedIfSparse<Sources, Split<Sources>>;
export function trainTestSplit(...args: unknown[]): unknown {
  try {
    const { sources, rowCount, settings } = splitArguments<SplitOptions>(args);
    const { testSize, trainSize, shuffle, seed, stratify } = settle(settings, {
      testSize: [null, size],
      trainSize: [null, size],
      shuffle: [true, flag],
      seed: [null, seedOption],
      stratify: [null, orNull(labelList)],
    });
    if (stratify && !shuffle) throw invalid('stratify draws rows at random, so shuffle must not be false.');
    const [train, test] = sizesOf(rowCount, trainSize, testSize);
    const order = shuffle ? shuffled(rowCount, seed) : inOrder(rowCount);
    const rows = stratify
      ? stratified(order, stratify, [train, test], seed)
      : [order.subarray(0, train), order.subarray(train, train + test)];
    const parts = rows.map((each) => takeRows('trainTestSplit', sources, each, !shuffle));
    return whenReady(sources.flatMap((_, i) => [parts[0][i], parts[1][i]]));
  } catch (error) {
    throw attribute('trainTestSplit', error);
  }
}
