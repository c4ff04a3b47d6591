/** Makes public ops from the rows of the scalar-op table. */

import {
  type DType,
  isComplex,
  isExtended,
  isInexact,
  isIntegral,
  widen,
} from '../../engine/basics/dtype.js';
import { wrongType } from '../../engine/basics/errors.js';
import { broadcastShapes } from '../../engine/basics/shape.js';
import type { Node } from '../../engine/graph/node.js';
import { withFunctions } from '../../engine/graph/scalar-functions.js';
import type { BasicOpName } from '../../engine/graph/scalar-ops.js';
import { type DTypeRule, type ScalarOpName, scalarOps } from '../../engine/graph/scalar-ops.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { constant } from '../../primitives/constant/index.js';
import { mapBasic } from '../../primitives/map/basic.js';
import { broadcast } from '../../primitives/view/index.js';
import { inCommonDType, inCommonShape, toNodeOf } from '../operands.js';

/** An elementwise op of one operand. */
export type UnaryOp = (x: TensorLike) => Tensor;

/** An elementwise op of two operands, which broadcast. */
export type BinaryOp = (a: TensorLike, b: TensorLike) => Tensor;

function integerOperands(operands: readonly TensorLike[], adjust?: (dtype: DType) => DType): Node[] {
  const nodes = inCommonDType(operands, adjust, 'int32');
  if (isIntegral(nodes[0].dtype)) return nodes;
  const found = operands.map((x) => (x instanceof Tensor ? x.dtype : typeof x === 'number' ? x : 'an array'));
  throw wrongType(
    `the operands must be integers of one dtype, got ${found.join(' and ')}. Use x.cast('int32').`,
  );
}

function floatOperands(operands: readonly TensorLike[]): Node[] {
  const isExtendedFloat = (x: TensorLike): boolean =>
    x instanceof Tensor && isInexact(x.dtype) && isExtended(x.dtype);
  return operands.some(isExtendedFloat)
    ? inCommonDType(operands)
    : operands.map((x) => toNodeOf(x, 'float32'));
}

/** Operands in the dtype that `rule` asks for. */
export function operandsFor(rule: DTypeRule, operands: readonly TensorLike[]): Node[] {
  switch (rule) {
    case 'float':
      return floatOperands(operands);
    case 'logical':
      return operands.map((x) => toNodeOf(x, 'bool'));
    case 'arithmetic':
      return inCommonDType(operands, widen);
    case 'common':
      return inCommonDType(operands);
    case 'integer':
      return integerOperands(operands);
    case 'shift':
      return integerOperands(operands, widen);
  }
}

/** Applies one of the rows that every program has. */
function applyBasic(name: BasicOpName, ...operands: TensorLike[]): Tensor {
  const { rule, float } = scalarOps[name];
  const x = operands[0];
  const other = operands[1];
  // The commonest calls of all have nothing to promote.
  if (float && x instanceof Tensor && x.dtype === 'float32' && operands.length < 3) {
    const { node } = x;
    if (operands.length === 1) return new Tensor(mapBasic(name, node));
    if (typeof other === 'number')
      return new Tensor(mapBasic(name, node, constant(other, 'float32', node.shape)));
    if (other instanceof Tensor && other.dtype === 'float32') {
      const shape = broadcastShapes([node.shape, other.node.shape]);
      return new Tensor(mapBasic(name, broadcast(node, shape), broadcast(other.node, shape)));
    }
  }
  const nodes = inCommonShape(operandsFor(rule, operands));
  return new Tensor(mapBasic(name === 'abs' && isComplex(nodes[0].dtype) ? 'magnitude' : name, ...nodes));
}

/** Applies a row of the table. */
export const elementwise = withFunctions(
  applyBasic as (name: ScalarOpName, ...operands: TensorLike[]) => Tensor,
);

/** `a` where `condition` is true, else `b`. */
export const select = (condition: TensorLike, a: TensorLike, b: TensorLike): Tensor =>
  new Tensor(mapBasic('where', ...inCommonShape([toNodeOf(condition, 'bool'), ...inCommonDType([a, b])])));

/** The public op for a row with one operand. */
export const unary = (name: ScalarOpName): UnaryOp => op(name, (x: TensorLike) => elementwise(name, x));

/** The public op for a row with two operands. */
export const binary = (name: ScalarOpName): BinaryOp =>
  op(name, (a: TensorLike, b: TensorLike) => elementwise(name, a, b));

/** `binary`, for a row that needs nothing more in a bundle. */
export const basicBinary = (name: BasicOpName): BinaryOp =>
  op(name, (a: TensorLike, b: TensorLike) => applyBasic(name, a, b));
