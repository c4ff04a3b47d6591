/** TensorFlow.js's checks of shapes, and its moves of blocks between axes. */
import { integer, integers, oneOf } from '../../engine/basics/arguments.js';
import { invalid, show } from '../../engine/basics/errors.js';
import { broadcastShapes, checkShape, type Shape, sizeOf, upTo } from '../../engine/basics/shape.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { cast } from '../creation/creation.js';
import { ensure } from '../indexing/ensure.js';
import { checkPaddings, type Paddings, pad } from '../indexing/pad.js';
import { minimum } from '../math/arithmetic.js';
import { equal, less, logicalOr, notEqual, where } from '../math/logic.js';
import { toTensor } from '../operands.js';
import { moveAxis, reshape, slice, transpose } from '../shapes/views.js';
import { ofRank } from './ranks.js';

/** `x`, if it has `shape`. A `null` there stands for any length. */
export const ensureShape = op('ensureShape', (x: TensorLike, shape: readonly (number | null)[]): Tensor => {
  const given = toTensor(x);
  if (shape?.length === given.rank && given.shape.every((length, i) => length === (shape[i] ?? length)))
    return given;
  throw invalid(`expected shape ${show(shape)}, got shape ${show(given.shape)}.`);
});

/** The shape that two shapes broadcast to, as an int32 vector. */
export const broadcastArgs = op('broadcastArgs', (s0: TensorLike, s1: TensorLike): Tensor => {
  broadcastShapes([s0, s1].map((shape) => (shape instanceof Tensor ? [] : checkShape(shape))));
  const shapes = [s0, s1].map((shape) => cast(ofRank(shape, 1), 'int32'));
  const rank = Math.max(shapes[0].size, shapes[1].size);
  const [a, b] = shapes.map((shape) => pad(shape, [[rank - shape.size, 0]], 1));
  const merged = where(equal(a, 1), b, a);
  const clash = logicalOr(notEqual(merged, where(equal(b, 1), a, b)), less(minimum(a, b), 0));
  return ensure(merged, clash, [a, b], (_, m, n) => `lengths ${m} and ${n} do not broadcast.`);
});

/** Checks the blocks of the axes that follow the first, and gives `margins` a pair for every axis. */
function blocksOf({ shape }: Tensor, blockShape: Shape, margins: Paddings): [Shape, Paddings] {
  const blocks = integers('blockShape', blockShape, 1);
  if (blocks.length >= shape.length)
    throw invalid(`blockShape ${show(blocks)} needs more axes than shape ${show(shape)} has.`);
  checkPaddings(shape.slice(1, blocks.length + 1), margins);
  return [blocks, shape.map((_, axis) => margins[axis - 1] ?? [0, 0])];
}

function divided({ shape }: Tensor, axis: number, block: number): number {
  if (shape[axis] % block)
    throw invalid(`axis ${axis} of shape ${show(shape)} must be a multiple of ${block}.`);
  return shape[axis] / block;
}

/** Where the places within blocks are, once each axis after the first is split in two. */
const withinBlocks = (blocks: Shape): number[] => blocks.map((_, i) => 2 * i + 2);

/** Pads the axes that follow the first, cuts them into blocks, and makes a batch of each place in a block. */
export const spaceToBatchND = op(
  'spaceToBatchND',
  (x: TensorLike, blockShape: Shape, paddings: Paddings): Tensor => {
    const source = toTensor(x);
    const [blocks, margins] = blocksOf(source, blockShape, paddings);
    const padded = pad(source, margins);
    const counts = blocks.map((block, i) => divided(padded, i + 1, block));
    const [batch, rest] = [source.shape[0], source.shape.slice(blocks.length + 1)];
    const cut = reshape(padded, [batch, ...counts.flatMap((count, i) => [count, blocks[i]]), ...rest]);
    const moved = moveAxis(cut, withinBlocks(blocks), upTo(blocks.length));
    return reshape(moved, [batch * sizeOf(blocks), ...counts, ...rest]);
  },
);

/** The inverse of `spaceToBatchND`, with `crops` for its paddings. */
export const batchToSpaceND = op(
  'batchToSpaceND',
  (x: TensorLike, blockShape: Shape, crops: Paddings): Tensor => {
    const source = toTensor(x);
    const [blocks, margins] = blocksOf(source, blockShape, crops);
    const [batch, rest] = [divided(source, 0, sizeOf(blocks)), source.shape.slice(1)];
    const moved = moveAxis(
      reshape(source, [...blocks, batch, ...rest]),
      upTo(blocks.length),
      withinBlocks(blocks),
    );
    const shape = [batch, ...rest.map((count, i) => count * (blocks[i] ?? 1))];
    return slice(
      reshape(moved, shape),
      margins.map(([before]) => before),
      margins.map(([before, after], axis) => integer('a cropped length', shape[axis] - before - after, 0)),
    );
  },
);

/** Spreads the channels of each pixel of a batch over a square of `blockSize` by `blockSize` pixels. */
export const depthToSpace = op(
  'depthToSpace',
  (x: TensorLike, blockSize: number, dataFormat: 'NHWC' | 'NCHW' = 'NHWC'): Tensor => {
    const source = ofRank(x, 4);
    const axis = oneOf('dataFormat', dataFormat, ['NHWC', 'NCHW']) === 'NHWC' ? 3 : 1;
    const depth = divided(source, axis, integer('blockSize', blockSize, 2) ** 2);
    const pixels = moveAxis(source, axis, 3);
    const [batch, height, width] = pixels.shape;
    const squares = reshape(pixels, [batch, height, width, blockSize, blockSize, depth]);
    const spread = transpose(squares, [0, 1, 3, 2, 4, 5]);
    return moveAxis(reshape(spread, [batch, height * blockSize, width * blockSize, depth]), 3, axis);
  },
);
