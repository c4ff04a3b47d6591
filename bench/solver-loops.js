/** Plain loops for the solvers, and their inputs. They work on row-major batches, in doubles. */
import { floats } from './inputs.js';

/** Random square matrices that are well conditioned, so that all libraries agree on the answers. `heavy` says where each row's large entry is. */
function dominant(count, side, heavy) {
  const input = floats([count, side, side], 1);
  for (let row = 0; row < count * side; row++)
    input.values[row * side + heavy(row % side)] += 2 * Math.sqrt(side) + 2;
  return input;
}

/** Matrices whose rows must be exchanged. */
export const general = (count, side) => dominant(count, side, (row) => (row + 1) % side);

/** Symmetric, positive definite matrices. */
export function definite(count, side) {
  const { shape, values } = dominant(count, side, (row) => row);
  const mirrored = (at) => at + Math.max((at % side) - (Math.floor(at / side) % side), 0) * (side - 1);
  return { shape, values: values.map((_, at) => values[mirrored(at)]) };
}

/** Calls `work` with each matrix of `a` as rows, which go on with those of `b`. Joins what it returns. */
function eachSystem(side, a, b, work) {
  const count = a.length / side ** 2;
  const width = b.length / count / side;
  const rows = Array.from({ length: side }, () => new Float64Array(side + width));
  const out = [];
  for (let line = 0; line < count * side; ) {
    for (const row of rows) {
      for (let j = 0; j < side; j++) row[j] = a[line * side + j];
      for (let j = 0; j < width; j++) row[side + j] = b[line * width + j];
      line++;
    }
    work(rows, out);
  }
  return Float32Array.from(out);
}

function subtract(row, factor, source, start, end = row.length) {
  for (let j = start; j < end; j++) row[j] -= factor * source[j];
}

function eliminate(rows) {
  for (let k = 0; k < rows.length; k++) {
    let best = k;
    for (let i = k + 1; i < rows.length; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) best = i;
    const top = rows[best];
    rows[best] = rows[k];
    rows[k] = top;
    for (let i = k + 1; i < rows.length; i++) subtract(rows[i], rows[i][k] / top[k], top, k + 1);
  }
}

function substitute(rows, out) {
  const side = rows.length;
  for (let i = side - 1; i >= 0; i--) {
    const row = rows[i];
    for (let k = i + 1; k < side; k++) subtract(row, row[k], rows[k], side);
    for (let j = side; j < row.length; j++) row[j] /= row[i];
  }
  for (const row of rows) for (let j = side; j < row.length; j++) out.push(row[j]);
}

/** Solves with the upper triangles. */
export const triangularLoop = (side, a, b) => eachSystem(side, a, b, substitute);

export const solveLoop = (side, a, b) =>
  eachSystem(side, a, b, (rows, out) => {
    eliminate(rows);
    substitute(rows, out);
  });

export function inverseLoop(side, a) {
  const identities = new Float32Array(a.length);
  for (let line = 0; line < a.length / side; line++) identities[line * side + (line % side)] = 1;
  return solveLoop(side, a, identities);
}

/** The factors U. */
export const luLoop = (side, a) =>
  eachSystem(side, a, [], (rows, out) => {
    eliminate(rows);
    for (let i = 0; i < side; i++) for (let j = 0; j < side; j++) out.push(j < i ? 0 : rows[i][j]);
  });

export const logAbsDetLoop = (side, a) =>
  eachSystem(side, a, [], (rows, out) => {
    eliminate(rows);
    out.push(rows.reduce((sum, row, k) => sum + Math.log(Math.abs(row[k])), 0));
  });

export const choleskyLoop = (side, a) =>
  eachSystem(side, a, [], (rows, out) => {
    for (let i = 0; i < side; i++) {
      const row = rows[i];
      for (let j = 0; j < side; j++) {
        const other = rows[j];
        let rest = row[j];
        for (let k = 0; k < j && j <= i; k++) rest -= row[k] * other[k];
        row[j] = j > i ? 0 : j < i ? rest / other[j] : Math.sqrt(rest);
        out.push(row[j]);
      }
    }
  });

/** The five-point Laplacian of a square grid, as the splits, columns and values of its rows. */
export function laplacian(side) {
  const [splits, columns, values] = [[0], [], []];
  for (let at = 0; at < side * side; at++) {
    const neighbours = [at - side, at % side ? at - 1 : -1, at, (at + 1) % side ? at + 1 : -1, at + side];
    for (const column of neighbours.filter((other) => other >= 0 && other < side * side)) {
      columns.push(column);
      values.push(column === at ? 4 : -1);
    }
    splits.push(columns.length);
  }
  return [Int32Array.from(splits), Int32Array.from(columns), Float32Array.from(values)].map((array) => ({
    shape: [array.length],
    values: array,
  }));
}

/** Conjugate gradients, until the residual is 1e-5 of `b` or `most` steps are taken. */
export function cgLoop(splits, columns, values, b, most = Infinity) {
  const size = b.length;
  const [x, residual, direction, product] = [
    new Float32Array(size),
    b.slice(),
    b.slice(),
    new Float32Array(size),
  ];
  let error = 0;
  for (let i = 0; i < size; i++) error += b[i] * b[i];
  const goal = 1e-10 * error;
  for (let step = 0; step < most && error > goal; step++) {
    let curvature = 0;
    for (let i = 0; i < size; i++) {
      let sum = 0;
      for (let at = splits[i], end = splits[i + 1]; at < end; at++)
        sum += values[at] * direction[columns[at]];
      product[i] = sum;
      curvature += sum * direction[i];
    }
    const length = error / curvature;
    let next = 0;
    for (let i = 0; i < size; i++) {
      x[i] += length * direction[i];
      const rest = residual[i] - length * product[i];
      residual[i] = rest;
      next += rest * rest;
    }
    const kept = next / error;
    for (let i = 0; i < size; i++) direction[i] = residual[i] + kept * direction[i];
    error = next;
  }
  return x;
}

/** The matrix of `laplacian` as a sparse tensor. */
export const fromRows = (tf, splits, columns, values) =>
  tf.sparse.fromCSR(values, columns, splits, [splits.size - 1, splits.size - 1]);
