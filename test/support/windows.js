/** Convolutions and pooling by plain loops in doubles, for the tests and the benchmark. Operands are `{ shape, values }`, in NHWC. */
import { randomInts } from './random.js';
import { sizeOf } from './shapes.js';

/** Seeded whole numbers as floats, whose sums of products are exact. */
export const operand = (shape, seed, low = -4, high = 5) => ({
  shape,
  values: Float32Array.from(randomInts(sizeOf(shape), seed, low, high)),
});

/** An operand as a tensor of the library `tf`. */
export const tensorOf = (tf, { values, shape }) => tf.tensor(values, shape);

const pairOf = (value) => (Array.isArray(value) ? value : [value, value]);

/** Calls `visit(result, pixel, tap)` for each tap inside the image, with row-major positions that leave the channels out. */
function walker([batch, ...sizes], taps, { strides = 1, dilations = 1, pad = 'valid' }) {
  const [[strideY, strideX], [gapY, gapX]] = [pairOf(strides), pairOf(dilations)];
  const [[rows, top], [columns, left]] = [0, 1].map((axis) => {
    const [size, stride] = [sizes[axis], pairOf(strides)[axis]];
    const extent = (taps[axis] - 1) * pairOf(dilations)[axis] + 1;
    const count = Math.ceil(size / stride);
    if (pad === 'same') return [count, Math.floor(Math.max((count - 1) * stride + extent - size, 0) / 2)];
    const [before, after] = Array.isArray(pad) ? pad[axis + 1] : pairOf(pad === 'valid' ? 0 : pad);
    return [Math.floor((before + size + after - extent) / stride) + 1, before];
  });
  const [height, width] = sizes;
  const walk = (visit) => {
    for (let n = 0, result = 0; n < batch; n++)
      for (let row = 0; row < rows; row++)
        for (let column = 0; column < columns; column++, result++)
          for (let i = 0, y = row * strideY - top; i < taps[0]; i++, y += gapY)
            for (let j = 0, x = column * strideX - left; j < taps[1]; j++, x += gapX)
              if (y >= 0 && y < height && x >= 0 && x < width)
                visit(result, (n * height + y) * width + x, i * taps[1] + j);
  };
  return { places: [batch, rows, columns], count: batch * rows * columns, walk };
}

/** A convolution, which `settings` may make `depthwise`. Given the gradient `g` of its values, it has `dx` and `dFilter` too. */
export function convolved(x, filter, settings, g) {
  const [, , channels, each] = filter.shape;
  const { places, count, walk } = walker(x.shape, filter.shape, settings);
  const [columns, shift] = settings.depthwise ? [channels * each, each] : [each, 0];
  const [pixels, weights] = [x.values, filter.values];
  const values = new Float64Array(count * columns);
  const [dx, dFilter] = [pixels, weights].map(({ length }) => new Float64Array(g ? length : 0));
  walk((result, pixel, tap) => {
    for (let c = 0, w = tap * channels * each; c < channels; c++) {
      const from = pixel * channels + c;
      for (let k = 0, to = result * columns + c * shift; k < each; k++, to++, w++) {
        values[to] += pixels[from] * weights[w];
        if (!g) continue;
        dx[from] += g[to] * weights[w];
        dFilter[w] += g[to] * pixels[from];
      }
    }
  });
  return { shape: [...places, columns], values, dx, dFilter };
}

/** The `'max'` or `'avg'` of each window, without the padding. */
export function pooled(x, type, window, settings) {
  const channels = x.shape[3];
  const { places, count, walk } = walker(x.shape, pairOf(window), settings);
  const isMax = type === 'max';
  const values = new Float64Array(count * channels).fill(isMax ? -Infinity : 0);
  const counts = new Float64Array(count);
  walk((result, pixel) => {
    counts[result]++;
    for (let c = 0, to = result * channels; c < channels; c++, to++) {
      const value = x.values[pixel * channels + c];
      values[to] = isMax ? Math.max(values[to], value) : values[to] + value;
    }
  });
  if (!isMax) for (let i = 0; i < values.length; i++) values[i] /= counts[Math.floor(i / channels)];
  return { shape: [...places, channels], values };
}
