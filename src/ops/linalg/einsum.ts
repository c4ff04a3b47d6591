/** Einstein summation, as views, sums and matrix products. */

import { invalid, show, wrongType } from '../../engine/basics/errors.js';
import { sizeOf, upTo } from '../../engine/basics/shape.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { floatOp } from '../float-op.js';
import { sum } from '../math/reduction.js';
import { reshape, viewOf } from '../shapes/views.js';
import { factorsOf, matMul } from './matmul.js';

/** A tensor with a label for each axis: a letter, or for an axis under `...` its number from the end. */
interface Term {
  readonly tensor: Tensor;
  readonly labels: readonly string[];
}

type Lengths = ReadonlyMap<string, number>;

const distinct = (labels: readonly string[]): string[] => [...new Set(labels)];

/** The labels of one part of the equation, with `hidden` axes in the place of its ellipsis. */
function labelsOf(part: string, hidden: number): string[] {
  const [before, after] = part.split('...');
  return after === undefined
    ? [...before]
    : [...before, ...upTo(hidden).map((i) => `${hidden - i}`), ...after];
}

function parse(equation: string, tensors: readonly Tensor[]): [terms: Term[], output: string[]] {
  const [left, right, ...more] = equation.replace(/\s/g, '').split('->');
  const parts = left.split(',');
  if (more.length || ![...parts, right ?? ''].every((part) => /^[a-zA-Z]*(\.\.\.[a-zA-Z]*)?$/.test(part))) {
    throw invalid(
      `cannot read ${show(equation)}: each operand has letters and at most one '...', as in 'ij,jk->ik'.`,
    );
  }
  if (parts.length !== tensors.length)
    throw invalid(
      `${show(equation)} has ${parts.length} operands, but ${tensors.length} tensors were given.`,
    );
  const terms = tensors.map((tensor, i) => {
    const labels = labelsOf(parts[i], Math.max(tensor.rank - parts[i].length + 3, 0));
    if (labels.length === tensor.rank) return { tensor, labels };
    throw invalid(
      `${show(parts[i])} in ${show(equation)} does not label the ${tensor.rank} axes of shape ${show(tensor.shape)}.`,
    );
  });
  const all = terms.flatMap(({ labels }) => labels);
  const hidden = distinct(all).filter((label) => /\d/.test(label)).length;
  const once = all.filter((label) => !/\d/.test(label) && all.indexOf(label) === all.lastIndexOf(label));
  const output = labelsOf(right ?? `...${once.sort().join('')}`, hidden);
  if (hidden > 0 && right?.includes('...') === false)
    throw invalid(`the result of ${show(equation)} needs a '...' for the operands' other axes.`);
  const stray = output.find((label, i) => !all.includes(label) || output.indexOf(label) < i);
  if (stray)
    throw invalid(
      `in the result of ${show(equation)}, each label must come once and from an operand, but ${show(stray)} does not.`,
    );
  return [terms, output];
}

function lengthsOf(terms: readonly Term[]): Lengths {
  const lengths = new Map<string, number>();
  for (const { tensor, labels } of terms) {
    labels.forEach((label, axis) => {
      const [length, known = 1] = [tensor.shape[axis], lengths.get(label)];
      if (
        length !== tensor.shape[labels.indexOf(label)] ||
        (length !== known && length !== 1 && known !== 1)
      ) {
        const name = /\d/.test(label) ? "an axis under '...'" : `axis ${show(label)}`;
        throw invalid(
          `${name} has lengths ${known} and ${length}, in shapes ${show(terms.map((term) => term.tensor.shape))}.`,
        );
      }
      lengths.set(label, length === 1 ? known : length);
    });
  }
  return lengths;
}

/** A view of a term with the axes `order`. It broadcasts lengths of 1, and takes the diagonal of a repeated label. */
const arranged = ({ tensor, labels }: Term, order: readonly string[], lengths: Lengths): Tensor =>
  viewOf(tensor, ({ shape, strides }) => ({
    shape: order.map((label) => lengths.get(label) as number),
    strides: order.map((label) =>
      labels.reduce(
        (total, own, axis) => total + (own === label && shape[axis] !== 1 ? strides[axis] : 0),
        0,
      ),
    ),
    offset: 0,
  }));

/** Sums a term over each label that is not `needed`. */
function trimmed(term: Term, needed: readonly string[], lengths: Lengths): Term {
  const labels = distinct(term.labels);
  const whole = arranged(term, labels, lengths);
  const spare = upTo(labels.length).filter((axis) => !needed.includes(labels[axis]));
  return {
    tensor: spare.length ? sum(whole, spare) : whole,
    labels: labels.filter((label) => needed.includes(label)),
  };
}

function contract(first: Term, second: Term, needed: readonly string[], lengths: Lengths): Term {
  const a = trimmed(first, [...needed, ...second.labels], lengths);
  const b = trimmed(second, [...needed, ...a.labels], lengths);
  const shared = a.labels.filter((label) => b.labels.includes(label));
  const [batch, steps] = [true, false].map((stays) =>
    shared.filter((label) => needed.includes(label) === stays),
  );
  const [rows, columns] = [a, b].map(({ labels }) => labels.filter((label) => !shared.includes(label)));
  const shapeOf = (labels: readonly string[]): number[] =>
    labels.map((label) => lengths.get(label) as number);
  const matrices = (term: Term, ...groups: string[][]): Tensor =>
    reshape(
      arranged(term, groups.flat(), lengths),
      groups.map((group) => sizeOf(shapeOf(group))),
    );
  const labels = [...batch, ...rows, ...columns];
  return {
    tensor: reshape(
      matMul(matrices(a, batch, rows, steps), matrices(b, batch, steps, columns)),
      shapeOf(labels),
    ),
    labels,
  };
}

/** Contracts the pair of terms whose product is smallest. */
function contractOnePair(terms: readonly Term[], output: readonly string[], lengths: Lengths): Term[] {
  const pairs = terms.flatMap((a, i) =>
    terms.slice(i + 1).map((b) => {
      const rest = terms.filter((term) => term !== a && term !== b);
      const needed = [...output, ...rest.flatMap(({ labels }) => labels)];
      const kept = distinct([...a.labels, ...b.labels]).filter((label) => needed.includes(label));
      return { a, b, rest, needed, size: sizeOf(kept.map((label) => lengths.get(label) as number)) };
    }),
  );
  const { a, b, rest, needed } = pairs.reduce((best, pair) => (pair.size < best.size ? pair : best));
  return [contract(a, b, needed, lengths), ...rest];
}

/** NumPy's `einsum`, such as `einsum('ij,jk->ik', a, b)`, with `...`, repeated labels and implicit results. */
export const einsum = floatOp('einsum', (equation: string, ...tensors: TensorLike[]): Tensor => {
  if (typeof equation !== 'string')
    throw wrongType(`the equation comes first, as a string, got ${show(equation)}.`);
  let [terms, output] = parse(equation, factorsOf(...tensors));
  const lengths = lengthsOf(terms);
  while (terms.length > 1) terms = contractOnePair(terms, output, lengths);
  return arranged(trimmed(terms[0], output, lengths), output, lengths);
});
