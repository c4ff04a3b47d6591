/** The textbook decompositions of one row-major matrix, in float64. */

function columnsOf(values, width) {
  const columns = Array.from({ length: width }, () => new Float64Array(values.length / width));
  for (let row = 0, at = 0; at < values.length; row++)
    for (const column of columns) column[row] = values[at++];
  return columns;
}

function dot(x, y, from = 0) {
  let sum = 0;
  for (let i = from; i < x.length; i++) sum += x[i] * y[i];
  return sum;
}

/** The first `steps` rows of each of `columns`, after Householder reflections have made them triangular. */
function triangulate(columns, steps) {
  for (let j = 0; j < steps; j++) {
    const v = columns[j];
    const beta = Math.sqrt(dot(v, v, j)) * (v[j] > 0 ? -1 : 1);
    v[j] -= beta;
    for (const column of columns.slice(j + 1)) {
      const factor = dot(v, column, j) / (beta * v[j]);
      for (let i = j; i < v.length; i++) column[i] += factor * v[i];
    }
    v.fill(0, j, steps)[j] = beta;
  }
  return columns.map((column) => column.slice(0, steps));
}

/** The sizes of the elements of R. It forms no Q, so it does half the work of the libraries. */
export function triangleLoop(values, width) {
  const columns = triangulate(columnsOf(values, width), width);
  return columns.flatMap((_, row) => columns.map((column) => Math.abs(column[row])));
}

/** The least-squares solution, for a matrix of full rank. */
export function leastSquaresLoop(a, b) {
  const width = a.length / b.length;
  const columns = triangulate([...columnsOf(a, width), Float64Array.from(b)], width);
  const x = columns.pop();
  for (let j = width - 1; j >= 0; j--) {
    x[j] /= columns[j][j];
    for (let i = 0; i < j; i++) x[i] -= x[j] * columns[j][i];
  }
  return x;
}

/** The falling singular values, by one-sided Jacobi rotations of R. */
export function singularLoop(values, width) {
  const columns = triangulate(columnsOf(values, width), width);
  for (let isBusy = true; isBusy; ) {
    isBusy = false;
    for (let p = 0; p < width; p++) {
      for (let q = p + 1; q < width; q++) {
        const [x, y] = [columns[p], columns[q]];
        const [xx, yy, xy] = [dot(x, x), dot(y, y), dot(x, y)];
        if (xy * xy <= 1e-14 * xx * yy) continue;
        isBusy = true;
        const angle = Math.atan2(2 * xy, xx - yy) / 2;
        const [c, s] = [Math.cos(angle), Math.sin(angle)];
        for (let i = 0; i < width; i++) {
          const first = x[i];
          x[i] = c * first + s * y[i];
          y[i] = c * y[i] - s * first;
        }
      }
    }
  }
  return columns.map((x) => Math.sqrt(dot(x, x))).sort((a, b) => b - a);
}

/** The rising eigenvalues of a symmetric matrix with elements up to 1: the singular values of it plus `side`, less that. */
export function eigenLoop(values, side) {
  const shifted = Float64Array.from(values, (value, i) => value + (i % (side + 1) ? 0 : side));
  return singularLoop(shifted, side)
    .map((value) => value - side)
    .reverse();
}
