/** Plain loops for spectra, as a user would write them. Complex values are pairs in one array. */

/** Transforms the pairs of `z` in place, by radix 2. `roots` has the first half of a turn. */
function radix2(z, roots) {
  const n = z.length / 2;
  for (let i = 1, j = 0; i < n; i++) {
    let bit = n >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j ^= bit;
    for (let part = 0; part < 2 && i < j; part++) {
      const held = z[2 * i + part];
      z[2 * i + part] = z[2 * j + part];
      z[2 * j + part] = held;
    }
  }
  for (let half = 1; half < n; half *= 2) {
    for (let start = 0; start < n; start += 2 * half) {
      for (let k = 0; k < half; k++) {
        const a = 2 * (start + k);
        const b = a + 2 * half;
        const root = (k * n) / half;
        const re = z[b] * roots[root] - z[b + 1] * roots[root + 1];
        const im = z[b] * roots[root + 1] + z[b + 1] * roots[root];
        z[b] = z[a] - re;
        z[b + 1] = z[a + 1] - im;
        z[a] += re;
        z[a + 1] += im;
      }
    }
  }
}

/** The same by the definition, for any length. */
function bySums(z, roots) {
  const x = z.slice();
  z.fill(0);
  for (let k = 0; k < z.length; k += 2) {
    for (let j = 0, root = 0; j < z.length; j += 2, root = (root + k) % z.length) {
      z[k] += x[j] * roots[root] - x[j + 1] * roots[root + 1];
      z[k + 1] += x[j] * roots[root + 1] + x[j + 1] * roots[root];
    }
  }
}

/** The first `bins` of the transform of each of `rows` rows of `length`, whose pairs `fill(z, row)` writes over zeros. */
export function spectra(rows, length, bins, fill) {
  const roots = new Float64Array(2 * length).map((_, i) =>
    (i % 2 ? Math.sin : Math.cos)((-2 * Math.PI * (i >> 1)) / length),
  );
  const [z, out] = [new Float64Array(2 * length), new Float32Array(2 * rows * bins)];
  for (let row = 0; row < rows; row++) {
    fill(z.fill(0), row);
    (length & (length - 1) ? bySums : radix2)(z, roots);
    out.set(z.subarray(0, 2 * bins), 2 * row * bins);
  }
  return out;
}

/** The transforms of the rows of `length` of `re + i × im`. Without `im`, the bins up to the middle. */
export const transformRows = (length, re, im) =>
  spectra(re.length / length, length, im ? length : (length >> 1) + 1, (z, row) => {
    for (let j = 0; j < length; j++) {
      z[2 * j] = re[row * length + j];
      if (im) z[2 * j + 1] = im[row * length + j];
    }
  });

/** A periodic Hann window. */
export const hann = (length) =>
  new Float32Array(length).map((_, j) => 0.5 - 0.5 * Math.cos((2 * Math.PI * j) / length));

/** The short-time transform of `x`, with a Hann window. */
export function shortTimeSpectra(x, frameLength, step, fftLength) {
  const window = hann(frameLength);
  const frames = Math.floor((x.length - frameLength) / step) + 1;
  return spectra(frames, fftLength, fftLength / 2 + 1, (z, frame) => {
    for (let j = 0; j < frameLength; j++) z[2 * j] = x[frame * step + j] * window[j];
  });
}
