/** Rows of the benchmark, in the form of those in ../workloads.js. No peer has filters, recurrences or rolling statistics. */
import { crowdedBoxes, recurrenceLoop, resonator } from '../../test/support/series.js';
import { EXACT } from '../check.js';
import { floats } from '../inputs.js';

/** The transposed direct form, with all the sections at each step. */
function filterLoop(sos, x, length) {
  const [y, c] = [new Float32Array(x.length), Float64Array.from(sos.flat())];
  for (let start = 0; start < x.length; start += length) {
    const state = new Float64Array(c.length);
    for (let i = start; i < start + length; i++) {
      let value = x[i];
      for (let k = 0; k < c.length; k += 6) {
        const next = c[k] * value + state[k];
        state[k] = c[k + 1] * value - c[k + 4] * next + state[k + 1];
        state[k + 1] = c[k + 2] * value - c[k + 5] * next;
        value = next;
      }
      y[i] = value;
    }
  }
  return y;
}

/** A band-pass of `sections` along the last axis. */
export function filterRow(shape, sections) {
  const sos = Array.from({ length: sections }, (_, i) => resonator(0.99, 0.3 + 0.005 * i));
  return {
    name: `sosfilt of order ${2 * sections} on [${shape.join(', ')}]`,
    inputs: () => [floats(shape, 1)],
    tolerance: { relative: 1e-5, unit: 0.1 },
    loop: (x) => filterLoop(sos, x, shape.at(-1)),
    tensorweft: (tf, x) => tf.signal.sosfilt(sos, x),
  };
}

/** Running sums of each column, from which each value is taken out again. It is the quickest loop, and a NaN would spoil it for good. */
function deviationLoop(x, columns, window) {
  const [y, sums, squares] = [
    new Float32Array(x.length),
    new Float64Array(columns),
    new Float64Array(columns),
  ];
  for (let step = 0, i = 0; i < x.length; step++) {
    const count = Math.min(step + 1, window);
    for (let column = 0; column < columns; column++, i++) {
      const gone = step < window ? 0 : x[i - window * columns];
      sums[column] += x[i] - gone;
      squares[column] += x[i] * x[i] - gone * gone;
      y[i] = Math.sqrt(Math.max(squares[column] * count - sums[column] * sums[column], 0)) / count;
    }
  }
  return y;
}

/** A deviation down the rows. It is defined from the first row on, since the check takes no NaN. */
export const rollingRow = (shape, window) => ({
  name: `rolling std over ${window} of [${shape.join(', ')}]`,
  inputs: () => [floats(shape, 1)],
  tolerance: { relative: 1e-5 },
  loop: (x) => deviationLoop(x, shape[1] ?? 1, window),
  tensorweft: (_, x) => x.rolling(window, { minPeriods: 1 }).std({ ddof: 0 }),
});

/** A recurrence with one matrix, or with one for each step. */
export const recurrenceRow = (steps, size, varies) => ({
  name: `matrixRecurrence of [${steps}, ${size}], ${varies ? 'a matrix a step' : 'one matrix'}`,
  inputs: () => [
    floats([...(varies ? [steps] : []), size, size], 1, -1 / size, 1 / size),
    floats([steps, size], 2),
  ],
  tolerance: { relative: 1e-5 },
  loop: (a, b) => recurrenceLoop(a, b, size),
  tensorweft: (tf, a, b) => tf.matrixRecurrence(a, b),
});

/** Greedy suppression of boxes whose corners are in order. */
function suppressionLoop(boxes, scores, most, iouThreshold, scoreThreshold) {
  const order = [];
  for (let i = 0; i < scores.length; i++) if (scores[i] > scoreThreshold) order.push(i);
  order.sort((i, j) => scores[j] - scores[i]);
  const areaOf = (i) => (boxes[i + 2] - boxes[i]) * (boxes[i + 3] - boxes[i + 1]);
  const overlaps = (i, j) => {
    const height = Math.min(boxes[i + 2], boxes[j + 2]) - Math.max(boxes[i], boxes[j]);
    const width = Math.min(boxes[i + 3], boxes[j + 3]) - Math.max(boxes[i + 1], boxes[j + 1]);
    return (
      height > 0 && width > 0 && (height * width) / (areaOf(i) + areaOf(j) - height * width) >= iouThreshold
    );
  };
  const kept = [];
  for (const box of order)
    if (kept.length < most && !kept.some((other) => overlaps(4 * box, 4 * other))) kept.push(box);
  return Int32Array.from(kept);
}

/** A detector's boxes round 40 objects. Few scores are high. */
export function suppressionRow(count, scoreThreshold) {
  const settings = [300, 0.45, scoreThreshold];
  const run = async (tf, boxes, scores) => tf.image.nonMaxSuppressionAsync(boxes, scores, ...settings);
  return {
    name: `nonMaxSuppression of ${count} boxes, scores above ${scoreThreshold}`,
    inputs: () => [
      { shape: [count, 4], values: crowdedBoxes(count, 40, 1) },
      { shape: [count], values: floats([count], 3, 0, 1).values.map((x) => 0.01 * x + 0.99 * x ** 32) },
    ],
    tolerance: EXACT,
    loop: (boxes, scores) => suppressionLoop(boxes, scores, ...settings),
    tensorweft: run,
    // Its Wasm backend has a kernel for the synchronous form.
    tfjs: [run, (tf, boxes, scores) => tf.image.nonMaxSuppression(boxes, scores, ...settings)],
  };
}

const SIDE = 640;
const picture = () => floats([1, SIDE, SIDE, 3], 1);

/** The picture whose pixel at each row and column is `sample(read, row, column)`. Outside the source, `read` gives 0. */
function warpLoop(source, sample) {
  const out = new Float32Array(source.length);
  let channel = 0;
  const read = (y, x) =>
    y >= 0 && y < SIDE && x >= 0 && x < SIDE ? source[(y * SIDE + x) * 3 + channel] : 0;
  for (let row = 0, at = 0; row < SIDE; row++)
    for (let column = 0; column < SIDE; column++)
      for (channel = 0; channel < 3; channel++) out[at++] = sample(read, row, column);
  return out;
}

const WARP = [0.875, 0.25, -30.5, -0.25, 0.875, 90.25, 0, 0];
const warped = (tf, x, transforms) => tf.image.transform(x, transforms, 'bilinear');

const transformRow = {
  name: `bilinear transform of [${SIDE}, ${SIDE}, 3]`,
  inputs: () => [picture(), { shape: [1, 8], values: Float32Array.from(WARP) }],
  loop: (source, [a0, a1, a2, b0, b1, b2]) =>
    warpLoop(source, (read, row, column) => {
      const x = a0 * column + a1 * row + a2;
      const y = b0 * column + b1 * row + b2;
      const left = Math.floor(x);
      const top = Math.floor(y);
      const upper = (left + 1 - x) * read(top, left) + (x - left) * read(top, left + 1);
      const lower = (left + 1 - x) * read(top + 1, left) + (x - left) * read(top + 1, left + 1);
      return (top + 1 - y) * upper + (y - top) * lower;
    }),
  tensorweft: warped,
  tfjs: warped,
};

/** With these, no pixel comes from near half way between two, where the peers' float32 could choose the other. */
const [SINE, COSINE] = [0.6, 0.8];
const turned = (tf, x) => tf.image.rotateWithOffset(x, Math.atan2(SINE, COSINE));

const rotationRow = {
  name: `rotateWithOffset of [${SIDE}, ${SIDE}, 3]`,
  inputs: () => [picture()],
  tolerance: EXACT,
  loop: (source) =>
    warpLoop(source, (read, row, column) => {
      const x = column - SIDE / 2;
      const y = row - SIDE / 2;
      return read(Math.round(x * SINE + y * COSINE + SIDE / 2), Math.round(x * COSINE - y * SINE + SIDE / 2));
    }),
  tensorweft: turned,
  tfjs: turned,
};

/** One axis of a blur, whose pixels are `stride` values apart. */
function blurLoop(source, weights, stride) {
  const [out, radius] = [new Float32Array(source.length), weights.length >> 1];
  for (let i = 0; i < out.length; i++) {
    const own = Math.floor(i / stride) % SIDE;
    let sum = 0;
    for (let tap = 0; tap < weights.length; tap++) {
      const at = own + tap - radius;
      sum +=
        weights[tap] * source[i + ((at < 0 ? -1 - at : at < SIDE ? at : 2 * SIDE - 1 - at) - own) * stride];
    }
    out[i] = sum;
  }
  return out;
}

function blurRow(sigma) {
  const radius = 4 * sigma;
  const bell = Float64Array.from({ length: 2 * radius + 1 }, (_, tap) =>
    Math.exp(-0.5 * ((tap - radius) / sigma) ** 2),
  );
  const total = bell.reduce((a, b) => a + b);
  const weights = bell.map((weight) => weight / total);
  return {
    name: `gaussianBlur of [${SIDE}, ${SIDE}, 3], sigma ${sigma}`,
    inputs: () => [picture()],
    loop: (source) => blurLoop(blurLoop(source, weights, 3 * SIDE), weights, 3),
    tensorweft: (tf, x) => tf.image.gaussianBlur(x, sigma),
    tfjs(tf, x) {
      const taps = Float32Array.from({ length: 3 * weights.length }, (_, i) => weights[Math.floor(i / 3)]);
      const padded = tf.mirrorPad(
        x,
        [0, radius, radius, 0].map((length) => [length, length]),
        'symmetric',
      );
      const along = (source, shape) =>
        tf.depthwiseConv2d(source, tf.tensor(taps, [...shape, 3, 1]), 1, 'valid');
      return along(along(padded, [weights.length, 1]), [1, weights.length]);
    },
  };
}

export const series = [
  filterRow([1_000_000], 1),
  filterRow([1_000_000], 4),
  filterRow([4000, 250], 2),
  recurrenceRow(500_000, 2, false),
  recurrenceRow(100_000, 4, true),
  rollingRow([1_000_000], 10),
  rollingRow([1_000_000], 1000),
  rollingRow([1_000_000], 100_000),
  rollingRow([50_000, 20], 250),
  suppressionRow(8400, 0.25),
  suppressionRow(8400, 0),
  transformRow,
  rotationRow,
  blurRow(2),
  blurRow(6),
];
