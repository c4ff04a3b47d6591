/** The product of two sparse matrices. It lists the products of their entries and merges them, a slice at a time. */
import { invalid, show } from '../../engine/basics/errors.js';
import { SPARSE_PRODUCT_SLICE } from '../../engine/basics/tuning.js';
import { currentBackend } from '../../engine/runtime/backends.js';
import { closeScope, collecting, type Handle } from '../../engine/tensor/handle.js';
import { asyncOp, type Stages } from '../../engine/tensor/op.js';
import type { Tensor } from '../../engine/tensor/tensor.js';
import { cast } from '../../ops/creation/creation.js';
import { expandRanges } from '../../ops/editing/runs.js';
import { takeAt } from '../../ops/indexing/gather.js';
import { mul } from '../../ops/math/arithmetic.js';
import { sum } from '../../ops/math/reduction.js';
import { concat } from '../../ops/shapes/joining.js';
import { stored, stretchOf } from '../../ops/shapes/views.js';
import { checkInner } from './matmul.js';
import { merged } from './order.js';
import { assemble, columnsOf, type Facts, Ordering, toSparse } from './pattern.js';
import { withoutNarrowRepeats } from './repeats.js';
import { rangesOfRows } from './select.js';
import type { SparseTensor } from './sparse-tensor.js';

/** Twice the bytes of a product's coordinates, since a row that is cut in two is merged with its other part. */
const BYTES_PER_PRODUCT = 16;

const UNORDERED: Facts = { sortedAxes: 0, unique: false };

/** Some entries of the left matrix, and the number of their products. */
interface Slice {
  readonly start: number;
  readonly end: number;
  readonly total: number;
}

/** Slices of at most `most` products, or of one entry. Only a row that has more is cut, and shares no slice with the next. */
function slicesOf(rows: ArrayLike<number>, lengths: ArrayLike<number>, most: number): Slice[] {
  const slices: Slice[] = [];
  for (let start = 0; start < rows.length; start = slices[slices.length - 1].end) {
    const resumesRow = rows[start - 1] === rows[start];
    let [end, total] = [start, 0];
    let wholeRows: Slice | undefined;
    do {
      total += lengths[end++];
      if (rows[end] !== rows[end - 1]) wholeRows = { start, end, total };
    } while (end < rows.length && total + lengths[end] <= most && !(resumesRow && wholeRows));
    slices.push(wholeRows ?? { start, end, total });
  }
  return slices;
}

/** Computes the result of `stages` and frees all else that they made, which would otherwise last as long as the op. */
function* finished(stages: Stages<SparseTensor>): Stages<SparseTensor> {
  const made: Handle[] = [];
  let result: SparseTensor | undefined;
  try {
    let next = collecting(made, () => stages.next());
    while (!next.done) {
      const read = yield next.value;
      next = collecting(made, () => stages.next(read));
    }
    result = next.value;
    return result;
  } finally {
    closeScope(made, result);
  }
}

/** The merged entries of `s`, in buffers of their own. */
function* computed(s: SparseTensor): Stages<SparseTensor> {
  const { indices, values, nnz, denseShape } = yield* merged(s);
  const parts = [indices, values].map(stored);
  yield parts.map((x) => stretchOf(x, 0, 0, Math.min(nnz, 1)));
  return assemble(parts[0], parts[1], denseShape, { sortedAxes: 2, unique: true });
}

const joined = (parts: readonly SparseTensor[], facts: Facts): SparseTensor =>
  assemble(
    concat(parts.map(({ indices }) => indices)),
    concat(parts.map(({ values }) => values)),
    parts[0].denseShape,
    facts,
  );

/** The product of two sparse matrices, in row-major order with unique coordinates. */
export const matMulSparse = asyncOp(
  'sparse.matMulSparse',
  function* (s: SparseTensor, t: SparseTensor): Stages<SparseTensor> {
    const [left, right] = [s, t].map(toSparse);
    if (left.denseShape.length !== 2 || right.denseShape.length !== 2)
      throw invalid(
        `both operands must be matrices, got shapes ${show(left.denseShape)} and ${show(right.denseShape)}.`,
      );
    checkInner(left.denseShape, right.denseShape);
    const [a, b] = [yield* withoutNarrowRepeats(left), yield* withoutNarrowRepeats(right)];
    const [starts, lengths, byRow] = rangesOfRows(b, columnsOf(a)[1]);
    const [factors, columns] = [byRow.arrange(b.values), byRow.column(1)];

    /** The products of some entries of `a`. `pick` takes those from a vector that has an item for each. */
    function products(pick: (perEntry: Tensor) => Tensor, total: number): SparseTensor {
      const [owners, entries] = expandRanges(pick(starts), pick(lengths), total);
      return assemble(
        [takeAt(pick(columnsOf(a)[0]), owners), takeAt(columns, entries)],
        mul(takeAt(pick(a.values), owners), takeAt(factors, entries)),
        [a.denseShape[0], b.denseShape[1]],
        UNORDERED,
      );
    }

    // The exact sum may have wrapped.
    const [[exact], [rough]] = yield [sum(lengths), sum(cast(lengths, 'float32'))];
    const maxBytes = currentBackend()?.limits.maxBytes ?? Infinity;
    const most = Math.min(SPARSE_PRODUCT_SLICE, Math.floor(maxBytes / BYTES_PER_PRODUCT));
    if (rough <= most) return yield* merged(products((perEntry) => perEntry, exact));

    const ordering = new Ordering(a, [0]);
    const [rows, counts] = yield [ordering.column(0), ordering.arrange(lengths)];
    const parts: SparseTensor[] = [];
    function* partFor({ start, end, total }: Slice, earlier?: SparseTensor): Stages<SparseTensor> {
      const own = products((perEntry) => stretchOf(ordering.arrange(perEntry), 0, start, end - start), total);
      return yield* computed(earlier ? joined([earlier, own], UNORDERED) : own);
    }
    for (const slice of slicesOf(rows, counts, most)) {
      const earlier = rows[slice.start - 1] === rows[slice.start] ? parts.pop() : undefined;
      parts.push(yield* finished(partFor(slice, earlier)));
      earlier?.dispose();
    }
    return joined(parts, { sortedAxes: 2, unique: true });
  },
);
