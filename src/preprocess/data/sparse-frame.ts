/** Frames that are sparse, and joining frames side by side. */
import { show, wrongType } from '../../engine/basics/errors.js';
import type { Tensor } from '../../engine/tensor/tensor.js';
import { toDense } from '../../kinds/sparse/dense.js';
import { assemble, withValues } from '../../kinds/sparse/pattern.js';
import { concat as concatSparse } from '../../kinds/sparse/shape.js';
import type { SparseTensor } from '../../kinds/sparse/sparse-tensor.js';
import { cast, positionsAlong, zeros } from '../../ops/creation/creation.js';
import { add } from '../../ops/math/arithmetic.js';
import { equal, where } from '../../ops/math/logic.js';
import { concat } from '../../ops/shapes/joining.js';
import { expandDims, flatten, reshape } from '../../ops/shapes/views.js';
import { blocksFrame, type Frame, once, type Slots, tensorFrame } from './frame.js';

function lazySparseFrame(rowCount: number, width: number, make: () => SparseTensor): Frame {
  const refuse = (): never => {
    throw wrongType(
      `the data must be dense, got a sparse matrix of shape ${show([rowCount, width])}. ` +
        'Use x.toDense(), or ask the step before for a dense output.',
    );
  };
  return { rowCount, width, sparse: once(make), column: refuse, matrix: refuse, select: refuse };
}

/** The frame of a sparse matrix. */
export const sparseFrame = (s: SparseTensor): Frame =>
  lazySparseFrame(s.denseShape[0], s.denseShape[1], () => withValues(s, cast(s.values, 'float32')));

function fromSlots({ columns, values }: Slots, width: number): SparseTensor {
  const shape = [...columns.shape, 2];
  // A choice and not a stack, so that the rows and the columns need no buffers of their own.
  const pairs = where(equal(positionsAlong(shape, 2), 0), positionsAlong(shape, 0), expandDims(columns, 2));
  const facts = { sortedAxes: 2, unique: true };
  return assemble(reshape(pairs, [columns.size, 2]), flatten(values), [shape[0], width], facts);
}

/** The sparse frame with these entries, whose columns ascend in each row. */
export const slotsFrame = (slots: Slots, width: number): Frame => ({
  ...lazySparseFrame(slots.columns.shape[0], width, () => fromSlots(slots, width)),
  slots,
});

/** The values of any frame, in a dense matrix. */
export const denseOf = (frame: Frame): Tensor => (frame.sparse ? toDense(frame.sparse()) : frame.matrix());

function slotsOf(frame: Frame): Slots {
  if (frame.slots) return frame.slots;
  const values = frame.matrix();
  return { columns: positionsAlong(values.shape, 1), values };
}

/** Frames side by side in a dense one. */
export function joinDense(parts: readonly Frame[], rowCount: number): Frame {
  if (!parts.some((part) => part.blocks?.()))
    return tensorFrame(parts.length ? concat(parts.map(denseOf), 1) : zeros([rowCount, 0]));
  return blocksFrame(
    rowCount,
    parts.flatMap((part) => part.blocks?.() ?? (part.width ? [denseOf(part)] : [])),
  );
}

/** At least one frame, side by side in a sparse one. Slots join in row-major order, which saves later ops a sort. */
export function joinSparse(parts: readonly Frame[]): Frame {
  if (parts.some(({ sparse, slots }) => sparse && !slots)) {
    const blocks = parts.map((part) => part.sparse?.() ?? fromSlots(slotsOf(part), part.width));
    return sparseFrame(concatSparse(blocks, 1));
  }
  const slots = parts.map(slotsOf);
  let width = 0;
  const columns = parts.map((part, i) => {
    width += part.width;
    return add(slots[i].columns, width - part.width);
  });
  const values = slots.map((each) => each.values);
  return slotsFrame({ columns: concat(columns, 1), values: concat(values, 1) }, width);
}
