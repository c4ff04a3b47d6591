/** Plain JavaScript that several workloads share. It is timed, so it is written as one would for speed. */

/** The product of `a` and `b`, which has `width` columns. The inner loop runs along rows of both `b` and the result. */
export function matMulLoop(a, b, width) {
  const inner = b.length / width;
  const height = a.length / inner;
  const out = new Float32Array(height * width);
  const sums = new Float64Array(width);
  for (let row = 0; row < height; row++) {
    sums.fill(0);
    for (let k = 0; k < inner; k++) {
      const factor = a[row * inner + k];
      for (let j = 0, at = k * width; j < width; j++, at++) sums[j] += factor * b[at];
    }
    out.set(sums, row * width);
  }
  return out;
}

/** Softmax along rows of `width`. */
export function softmaxLoop(x, width) {
  const out = new Float32Array(x.length);
  for (let start = 0; start < x.length; start += width) {
    const end = start + width;
    let highest = -Infinity;
    for (let i = start; i < end; i++) if (x[i] > highest) highest = x[i];
    let sum = 0;
    for (let i = start; i < end; i++) {
      out[i] = Math.exp(x[i] - highest);
      sum += out[i];
    }
    const scale = 1 / sum;
    for (let i = start; i < end; i++) out[i] *= scale;
  }
  return out;
}

/** The positions of the `k` largest values, largest first. Most values fail one comparison with the least of those kept. */
export function topKLoop(x, k) {
  const values = new Float32Array(k).fill(-Infinity);
  const positions = new Int32Array(k);
  for (let i = 0; i < x.length; i++) {
    const value = x[i];
    if (value <= values[k - 1]) continue;
    let at = k - 1;
    for (; at > 0 && values[at - 1] < value; at--) {
      values[at] = values[at - 1];
      positions[at] = positions[at - 1];
    }
    values[at] = value;
    positions[at] = i;
  }
  return positions;
}

/** The sum of the `values` of each of `count` slots. */
export function scatterAddLoop(slots, values, count) {
  const sums = new Float64Array(count);
  for (let i = 0; i < values.length; i++) sums[slots[i]] += values[i];
  return Float32Array.from(sums);
}

/** Each of `width` columns less its mean, over its standard deviation. */
export function standardizeLoop(x, width) {
  const height = x.length / width;
  const means = new Float64Array(width);
  const scales = new Float64Array(width);
  for (let i = 0; i < x.length; ) for (let j = 0; j < width; j++) means[j] += x[i++];
  for (let j = 0; j < width; j++) means[j] /= height;
  for (let i = 0; i < x.length; ) {
    for (let j = 0; j < width; j++) {
      const deviation = x[i++] - means[j];
      scales[j] += deviation * deviation;
    }
  }
  for (let j = 0; j < width; j++) scales[j] = Math.sqrt(height / scales[j]);
  const out = new Float32Array(x.length);
  for (let i = 0; i < x.length; ) for (let j = 0; j < width; j++, i++) out[i] = (x[i] - means[j]) * scales[j];
  return out;
}
