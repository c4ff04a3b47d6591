import type { Node } from '../../engine/graph/node.js';
import { nodeWatcher } from '../../engine/graph/node.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { map } from '../../primitives/map/index.js';
import { toNode } from '../operands.js';
import { fold } from './reduction.js';

/** The same values, through which no gradient passes. */
export const stopped = (node: Node): Node => (nodeWatcher.see ? map('stop', node) : node);

/** The values of `x`, which every gradient treats as constants. */
export const stopGradient = op('stopGradient', (x: TensorLike): Tensor => new Tensor(stopped(toNode(x))));

/** The value that a formula is shifted or scaled by. It cancels out, so it needs no gradient. */
export const pivot = (extreme: 'min' | 'max', x: Tensor, axes: readonly number[]): Tensor =>
  stopGradient(fold(extreme, x.node, axes));

/** Marks a `value` that is computed from the bits of `inputs`, so that a gradient by them throws and is not silently 0. */
export type GradientRefusal = (value: Node, inputs: readonly Node[], condition?: string) => Node;

/** Has a `mark` once a gradient has been taken. */
export const refusals: { mark?: GradientRefusal } = {};

/** See `GradientRefusal`. `condition` ends the error's "has no gradient", for an op that otherwise has one. */
export const withoutGradient: GradientRefusal = (value, inputs, condition) =>
  refusals.mark?.(value, inputs, condition) ?? value;
