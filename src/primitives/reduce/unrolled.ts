/** A short reduction, written out term by term, so that it can fuse into what uses it. */

import { isFloat } from '../../engine/basics/dtype.js';
import { rowMajor, stridesOf } from '../../engine/basics/layout.js';
import { upTo } from '../../engine/basics/shape.js';
import { LARGE_PROGRAM, LONGEST_UNROLLED_REDUCTION } from '../../engine/basics/tuning.js';
import type { Node } from '../../engine/graph/node.js';
import type { Elementwise } from '../../engine/plan/rules.js';
import { joinOps } from '../folds.js';
import type { ReduceParams } from './basic.js';

/**
 * Whether `outputs` reductions of `length` steps are short. Their own shaders then add up from left to right too, so that
 * the bits are the same however they are computed.
 */
export const isShortReduction = (outputs: number, length: number): boolean =>
  length <= LONGEST_UNROLLED_REDUCTION && outputs * length >= LARGE_PROGRAM;

const lengthOf = ({ inputs, size }: Node): number => inputs[0].size / size;

const termByTerm: Elementwise<ReduceParams> = {
  kind: 'elementwise',
  reads: ({ inputs }) => rowMajor(inputs[0].shape),
  copies: lengthOf,
  emit(node, builder, place) {
    const {
      params: { reducer, axes, inFloats },
      inputs: [source],
      dtype,
      shape,
    } = node;
    const strides = stridesOf(source.shape);
    const terms = upTo(lengthOf(node)).map((step) =>
      builder.valueThrough(source, place, { shape, strides, offset: step * strides[axes[0]] }),
    );
    if (reducer === 'sum' && isFloat(dtype))
      return builder.emit({ kind: 'sum', dtype, operands: terms, inFloats });
    const op = joinOps[reducer as 'sum' | 'min' | 'max'];
    return terms.reduce((total, term) => builder.emit({ kind: 'apply', dtype, op, operands: [total, term] }));
  },
};

/** The rule of a plain fold along one short axis. */
export function unrolledRule(node: Node<ReduceParams>): Elementwise<ReduceParams> | undefined {
  const { reducer, axes } = node.params;
  const isPlain = reducer === 'sum' || reducer === 'min' || reducer === 'max';
  return isPlain && axes.length === 1 && isShortReduction(node.size, lengthOf(node)) ? termByTerm : undefined;
}
