/** Jobs on images and other grids. */
import { jaxStep, stepTidily } from '../composed.js';
import { floats, ints } from '../inputs.js';

const IMAGE = [601, 803, 4];
const perChannel = (...values) => ({
  shape: [3, 1, 1],
  values: Float32Array.from(values, (value) => 255 * value),
});

/** A canvas's RGBA bytes to the normalized planes that a vision model takes. */
export const planarImage = {
  name: 'a 803 × 601 image to planar floats',
  inputs: () => [
    { shape: IMAGE, values: Uint8Array.from(ints(IMAGE, 1, 256).values) },
    perChannel(0.485, 0.456, 0.406),
    perChannel(0.229, 0.224, 0.225),
  ],
  loop(pixels, means, deviations) {
    const area = pixels.length / 4;
    const out = new Float32Array(3 * area);
    for (let channel = 0; channel < 3; channel++) {
      const mean = means[channel];
      const scale = 1 / deviations[channel];
      for (let i = 0, at = channel * area; i < area; i++, at++)
        out[at] = (pixels[4 * i + channel] - mean) * scale;
    }
    return out;
  },
  tensorweft: (_, pixels, means, deviations) =>
    pixels.at(':, :, :3').transpose([2, 0, 1]).cast('float32').sub(means).div(deviations),
  // Its WebGPU shader for this transpose does not compile for integers, cast or not, so arithmetic comes first.
  tfjs: [
    (tf, pixels, means, deviations) => {
      const centred = tf.sub(tf.slice(pixels, 0, [-1, -1, 3]), tf.squeeze(means));
      return tf.div(tf.transpose(centred, [2, 0, 1]), deviations);
    },
    (tf, pixels, means, deviations) => {
      const planes = tf.slice(tf.transpose(tf.mul(tf.cast(pixels, 'float32'), 1), [2, 0, 1]), 0, 3);
      return tf.div(tf.sub(planes, means), deviations);
    },
  ],
  jax: ({ numpy: np }, pixels, means, deviations) =>
    pixels.slice([], [], [0, 3]).transpose([2, 0, 1]).astype(np.float32).sub(means).div(deviations),
  numpy(np, pixels, means, deviations) {
    const planes = np.transpose(np.slice(pixels, ':', ':', ':3'), [2, 0, 1]);
    return np.divide(np.subtract(np.astype(planes, 'float32'), means), deviations);
  },
};

const [HEIGHT, WIDTH, STEPS] = [251, 263, 60];
const BORDER = [
  [1, 1],
  [1, 1],
];
/** Where a cell's four neighbours start in the padded grid. */
const NEIGHBOURS = [
  [0, 1],
  [2, 1],
  [1, 0],
  [1, 2],
];
const CROSS = [0, 0.2, 0, 0.2, 0.2, 0.2, 0, 0.2, 0];

function jaxDiffuse({ numpy: np }, grid) {
  const padded = np.pad(grid.ref, BORDER);
  const sum = NEIGHBOURS.reduce(
    (total, [y, x]) => total.add(padded.ref.slice([y, y + HEIGHT], [x, x + WIDTH])),
    grid,
  );
  padded.dispose();
  return sum.mul(0.2);
}

const jaxConvolve = ({ lax }, grid, cross) => lax.conv(grid, cross, [1, 1], 'SAME');

/** Heat spreads: each cell becomes the mean of itself and its four neighbours, with zeros beyond the edge. */
export const stencil = {
  name: 'a stencil on [251, 263], 60 steps',
  inputs: () => [floats([HEIGHT, WIDTH], 1, 0, 100)],
  loop(start) {
    const stride = WIDTH + 2;
    let grid = new Float32Array((HEIGHT + 2) * stride);
    let next = new Float32Array(grid.length);
    for (let y = 0; y < HEIGHT; y++)
      grid.set(start.subarray(y * WIDTH, (y + 1) * WIDTH), (y + 1) * stride + 1);
    for (let step = 0; step < STEPS; step++) {
      for (let y = 1; y <= HEIGHT; y++) {
        for (let i = y * stride + 1, end = i + WIDTH; i < end; i++)
          next[i] = 0.2 * (grid[i] + grid[i - stride] + grid[i + stride] + grid[i - 1] + grid[i + 1]);
      }
      [grid, next] = [next, grid];
    }
    const out = new Float32Array(start.length);
    for (let y = 1; y <= HEIGHT; y++)
      out.set(grid.subarray(y * stride + 1, (y + 1) * stride - 1), (y - 1) * WIDTH);
    return out;
  },
  tensorweft: (tf, start) =>
    stepTidily(tf, start, STEPS, (grid) => {
      const padded = grid.pad(BORDER);
      return NEIGHBOURS.reduce((total, corner) => total.add(padded.slice(corner, grid.shape)), grid).mul(0.2);
    }),
  tfjs: [
    (tf, start) =>
      stepTidily(tf, start, STEPS, (grid) => {
        const padded = tf.pad(grid, BORDER);
        return tf.mul(
          tf.addN([grid, ...NEIGHBOURS.map((corner) => tf.slice(padded, corner, grid.shape))]),
          0.2,
        );
      }),
    (tf, start) => {
      const cross = tf.tensor(CROSS, [3, 3, 1, 1]);
      return stepTidily(tf, tf.expandDims(start, 2), STEPS, (grid) =>
        tf.depthwiseConv2d(grid, cross, 1, 'same'),
      );
    },
  ],
  jax: [
    (jax, start) => {
      let grid = start;
      for (let step = 0; step < STEPS; step++) grid = jaxStep(jax, jaxDiffuse)(grid);
      return grid;
    },
    (jax, start) => {
      const cross = jax.numpy.array(CROSS, { shape: [1, 1, 3, 3] });
      let grid = start.reshape([1, 1, HEIGHT, WIDTH]);
      for (let step = 0; step < STEPS; step++) grid = jaxStep(jax, jaxConvolve)(grid, cross.ref);
      cross.dispose();
      return grid;
    },
  ],
  numpy: (np, start) =>
    stepTidily(np, start, STEPS, (grid) => {
      const padded = np.pad(grid, 1);
      const shifted = NEIGHBOURS.map(([y, x]) => np.slice(padded, `${y}:${y + HEIGHT}`, `${x}:${x + WIDTH}`));
      return np.multiply(
        shifted.reduce((total, each) => np.add(total, each), grid),
        0.2,
      );
    }),
};
