/**
 * A filter as matrices, worked out on the host in double precision.
 *
 * The two states of a direct form are nearly equal when its poles are close together, and what matters is their difference, which
 * float32 loses. Here a section with poles `σ ± iω` has the matrix `[[σ, -ω²], [1, σ]]`, a rotation but for the scale of its states, to
 * which floats are indifferent. One with real poles is two first-order filters in a row. Rounding an entry of either, or of a power of
 * either, moves a pole by no more than that rounding.
 */
import { upTo } from '../../engine/basics/shape.js';

/** `(b0 + b1 / z + b2 / z²) / (1 + a1 / z + a2 / z²)`. */
export type Section = readonly [b0: number, b1: number, b2: number, a1: number, a2: number];

/** A list of rows. */
export type Matrix = readonly (readonly number[])[];

/** The real parts of a section's poles, the larger first, and the square of their imaginary part. */
export function polesOf([, , , a1, a2]: Section): [outer: number, inner: number, imaginarySquared: number] {
  const middle = -a1 / 2;
  const excess = a2 - middle * middle;
  if (excess >= 0) return [middle, middle, excess];
  const larger = middle + (middle < 0 ? -1 : 1) * Math.sqrt(-excess);
  return [larger, a2 / larger, 0];
}

/** Takes one step: changes `state`, two entries for each section, and returns the output. */
function step(sections: readonly Section[], state: number[], input: number): number {
  return sections.reduce((x, section, i) => {
    const [b0, b1, b2, a1, a2] = section;
    // The outer pole comes last, so that its large state counts for nothing where a zero cancels it.
    const [outer, inner, imaginarySquared] = polesOf(section);
    const [u, v] = state.slice(2 * i);
    state.splice(2 * i, 2, inner * u - imaginarySquared * v + x, u + outer * v);
    const slope = b1 - b0 * a1;
    return b0 * x + slope * u + (b2 - b0 * a2 + slope * outer) * v;
  }, input);
}

/** The matrices that take the state and then `count` inputs to the next state, and to the outputs. */
export function overSteps(sections: readonly Section[], count: number): [next: Matrix, outputs: Matrix] {
  const size = 2 * sections.length;
  const columns = upTo(size + count).map((column) => {
    const state = upTo(size).map((i) => +(i === column));
    const outputs = upTo(count).map((i) => step(sections, state, +(size + i === column)));
    return [...state, ...outputs];
  });
  const rows = upTo(size + count).map((row) => columns.map((column) => column[row]));
  return [rows.slice(0, size), rows.slice(size)];
}

const times = (a: Matrix, b: Matrix): Matrix =>
  a.map((row) => b.map((_, column) => b.reduce((sum, other, k) => sum + row[k] * other[column], 0)));

/** The matrix that takes the state over `count` steps of silence, which is at least one. */
export function overSilence(sections: readonly Section[], count: number): Matrix {
  const single = overSteps(sections, 1)[0].map((row) => row.slice(0, -1));
  return [...count.toString(2).slice(1)].reduce((power: Matrix, bit) => {
    const squared = times(power, power);
    return bit === '1' ? times(squared, single) : squared;
  }, single);
}
