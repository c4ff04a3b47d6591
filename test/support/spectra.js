/** Fourier transforms and convolutions by their definitions, in doubles. Complex values are pairs in one array. */

/** Bin `k` of the `length` complex values of `z` that lie `stride` apart from `first`. */
export function binOf(z, length, k, first = 0, stride = 1) {
  let [re, im] = [0, 0];
  for (let j = 0; j < length; j++) {
    const angle = (-2 * Math.PI * ((j * k) % length)) / length;
    const at = 2 * (first + j * stride);
    re += z[at] * Math.cos(angle) - z[at + 1] * Math.sin(angle);
    im += z[at] * Math.sin(angle) + z[at + 1] * Math.cos(angle);
  }
  return [re, im];
}

/** The first `bins` of each transform along the middle axis. */
export function spectraOf(z, [outer, length, inner], bins = length) {
  const spectra = [];
  for (let row = 0; row < outer; row++)
    for (let k = 0; k < bins; k++)
      for (let i = 0; i < inner; i++) spectra.push(...binOf(z, length, k, row * length * inner + i, inner));
  return spectra;
}

/** Real values as complex ones. */
export const asPairs = (x) => new Float64Array(2 * x.length).map((_, i) => (i % 2 ? 0 : x[i / 2]));

/** The full convolution of real values. */
export function convolutionOf(x, v) {
  const sums = new Float64Array(x.length + v.length - 1);
  for (let i = 0; i < x.length; i++) for (let j = 0; j < v.length; j++) sums[i + j] += x[i] * v[j];
  return sums;
}
