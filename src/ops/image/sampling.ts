/** TensorFlow.js's resizes, which read one or four source pixels for each result and do not antialias. */

import { flag, oneOf, real } from '../../engine/basics/arguments.js';
import { invalid, show } from '../../engine/basics/errors.js';
import { upTo } from '../../engine/basics/shape.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import * as graph from '../../primitives/index.js';
import { cast, linspace, scalar, tensor } from '../creation/creation.js';
import { asInexact, floatOp } from '../float-op.js';
import { takeAt } from '../indexing/gather.js';
import { axisBound, inBounds, toIndices } from '../indexing/indices.js';
import { remap } from '../indexing/pad.js';
import { add, ceil, clipByValue, floor, mul, sub } from '../math/arithmetic.js';
import { equal, logicalAnd, where } from '../math/logic.js';
import { toTensor } from '../operands.js';
import { reshape, split, unstack } from '../shapes/views.js';
import { checkImageSize, toImages } from './arguments.js';

/** Along one axis: the positions on either side of each sample, and how far it lies towards the second. */
type Neighbours = readonly Tensor[];

function between([before, after, fraction]: Neighbours, read: (positions: Tensor) => Tensor): Tensor {
  const start = asInexact(read(before));
  return add(start, mul(sub(read(after), start), fraction));
}

/** Resizes to `[height, width]`. At most one of the flags may be true. */
export type SampledResize = (
  images: TensorLike,
  size: readonly number[],
  alignCorners?: boolean,
  halfPixelCenters?: boolean,
) => Tensor;

/** Defines a resize by what it does with the coordinates of the samples, for the rows and then the columns. */
const sampledResize = (
  name: string,
  sample: (
    images: Tensor,
    rowAxis: number,
    coordinates: number[][],
    aligned: boolean,
    centred: boolean,
  ) => Tensor,
): SampledResize =>
  floatOp(
    name,
    (
      x: TensorLike,
      size: readonly number[],
      alignCorners: boolean = false,
      halfPixelCenters: boolean = false,
    ) => {
      const [images, rowAxis] = toImages(x);
      const shift = flag('halfPixelCenters', halfPixelCenters) ? 0.5 : 0;
      if (flag('alignCorners', alignCorners) && shift)
        throw invalid('alignCorners and halfPixelCenters must not both be true.');
      const coordinates = checkImageSize(size).map((to, i) => {
        const trim = alignCorners && to > 1 ? 1 : 0;
        return upTo(to).map((pixel) => ((images.shape[rowAxis + i] - trim) / (to - trim)) * (pixel + shift));
      });
      return sample(images, rowAxis, coordinates, alignCorners, halfPixelCenters);
    },
  );

/** Resizes by blending the four nearest pixels, to float32. To shrink a photograph, `resize` is smoother. */
export const resizeBilinear: SampledResize = sampledResize(
  'image.resizeBilinear',
  (images, rowAxis, coordinates, _, centred) => {
    const inside = coordinates.flatMap((along, i) =>
      along.map((at) => Math.min(Math.max(centred ? at - 0.5 : at, 0), images.shape[rowAxis + i] - 1)),
    );
    // Both axes share their tables, as a kernel has few bindings.
    const tables = [
      ...unstack(tensor([Int32Array.from(inside), Int32Array.from(inside, Math.ceil)])),
      tensor(
        inside.map((at) => at % 1),
        null,
        images.dtype === 'float64' ? 'float64' : 'float32',
      ),
    ];
    const size = coordinates.map(({ length }) => length);
    const [rows, columns] = [
      [-1, 1, 1],
      [-1, 1],
    ].map((shape, i) => tables.map((table) => reshape(split(table, size)[i], shape)));
    const shape = [...images.shape.slice(0, rowAxis), ...size, images.shape[rowAxis + 2]];
    return between(rows, (row) =>
      between(columns, (column) => remap(images, shape, rowAxis ? [undefined, row, column] : [row, column])),
    );
  },
);

/** Resizes by copying the nearest pixel. It keeps the dtype. */
export const resizeNearestNeighbor: SampledResize = sampledResize(
  'image.resizeNearestNeighbor',
  (images, rowAxis, coordinates, aligned) =>
    coordinates.reduce(
      (picked, along, i) =>
        takeAt(picked, tensor(Int32Array.from(along, aligned ? Math.round : Math.floor)), rowAxis + i),
      images,
    ),
);

/**
 * Cuts boxes from a batch and resizes each to `cropSize`, in float32. A box is `[y1, x1, y2, x2]` in fractions of the
 * picture that its entry of `boxInd` names. Samples outside the picture are `extrapolationValue`.
 */
export const cropAndResize = floatOp(
  'image.cropAndResize',
  (
    image: TensorLike,
    boxes: TensorLike,
    boxInd: TensorLike,
    cropSize: readonly number[],
    method: 'bilinear' | 'nearest' = 'bilinear',
    extrapolationValue: number = 0,
  ): Tensor => {
    const [images, rowAxis] = toImages(image);
    const { shape } = images;
    const [corners, owners] = [toTensor(boxes), toIndices(boxInd, 'boxInd')];
    const [count] = owners.shape;
    if (!rowAxis || owners.shape.length !== 1 || `${corners.shape}` !== `${count},4`) {
      throw invalid(
        `expected shapes [batch, height, width, channels], [n, 4] and [n] for image, boxes and boxInd, got ${show(shape)}, ${show(corners.shape)} and ${show(owners.shape)}.`,
      );
    }
    const size = checkImageSize(cropSize, 'cropSize');
    const edges = unstack(reshape(cast(corners, 'float32'), [count, 4, 1, 1, 1]), 1);
    const [[y, hasRow], [x, hasColumn]] = size.map((length, i) => {
      const share =
        length > 1 ? reshape(linspace(0, 1, length), i ? [length, 1] : [length, 1, 1]) : scalar(0.5);
      // In this form an edge at 0 or 1 is exact, and so is not rounded out of the picture.
      const at = add(mul(edges[i], sub(1, share)), mul(edges[i + 2], share));
      const inside = clipByValue(at, 0, 1);
      return [mul(inside, shape[i + 1] - 1), equal(inside, at)];
    });
    const owner = new Tensor(graph.reshape(inBounds(owners, axisBound(shape, 0, false)), [count, 1, 1, 1]));
    const read = (row: Tensor, column: Tensor): Tensor =>
      remap(images, [count, ...size, shape[3]], [owner, cast(row, 'int32'), cast(column, 'int32')]);
    const around = (at: Tensor): Neighbours => [at, ceil(at), sub(at, floor(at))];
    const columns = around(x);
    const samples =
      oneOf('method', method, ['bilinear', 'nearest']) === 'nearest'
        ? asInexact(read(add(y, 0.5), add(x, 0.5)))
        : between(around(y), (row) => between(columns, (column) => read(row, column)));
    return where(logicalAnd(hasRow, hasColumn), samples, real('extrapolationValue', extrapolationValue));
  },
);
