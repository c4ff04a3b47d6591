/** A row of the table of scalar ops. Its inputs are the operands, all of the node's shape. */

import type { DType } from '../../engine/basics/dtype.js';
import { isComplex, isFloat } from '../../engine/basics/dtype.js';
import type { Node } from '../../engine/graph/node.js';
import { touchesExtended } from '../../engine/graph/node.js';
import type { BasicOpName, ScalarOpName } from '../../engine/graph/scalar-ops.js';
import { hasLoop, scalarOps } from '../../engine/graph/scalar-ops.js';
import { extensionCode } from '../../engine/plan/extension.js';
import { makeNode } from '../constant/index.js';
import { runWrite } from '../elementwise/cpu.js';
import type { WriteSpec } from '../elementwise/kernel.js';
import { writeItself } from '../elementwise/kernel.js';
import { launchWrite } from '../elementwise/webgpu.js';
import type { Primitive } from '../primitive.js';
import { broadcast } from '../view/index.js';

/** See the file's header. */
export const mapPrimitive: Primitive<ScalarOpName, WriteSpec> = {
  name: 'map',
  key: (op) => op,
  cost: (node) =>
    touchesExtended(node) ? extensionCode().costOfMap(node) : (scalarOps[node.params].cost ?? 1),
  fusion: {
    kind: 'elementwise',
    hasLoop: (node) =>
      touchesExtended(node) ? extensionCode().mapRule.hasLoop(node) : hasLoop(node.params, node.dtype),
    emit(node, builder, place) {
      if (touchesExtended(node)) return extensionCode().mapRule.emit(node, builder, place);
      const operands = node.inputs.map((input) => builder.value(input, place));
      return builder.emit({ kind: 'apply', dtype: node.dtype, op: node.params, operands });
    },
  },
  kernels: writeItself,
  webgpu: launchWrite,
  cpu: runWrite,
  accumulates: false,
  gradient: ({ params, inputs, y, g }, { partialsOf, pulledBack }) =>
    partialsOf(params, y)?.(inputs, y).map((slope) => (slope ? pulledBack(g, slope) : undefined)),
};

/** `map`, for the ops that need nothing more in a bundle. */
export function mapBasic(op: BasicOpName, ...operands: Node[]): Node {
  let { shape } = operands[0];
  for (let i = 1; shape.length === 0 && i < operands.length; i++) shape = operands[i].shape;
  for (let i = 0; i < operands.length; i++) operands[i] = broadcast(operands[i], shape);
  return makeNode(
    mapPrimitive,
    op,
    shape,
    scalarOps[op].result ?? operands[operands.length - 1].dtype,
    operands,
  );
}

/** Converts to `dtype`. */
export const cast = (source: Node, dtype: DType): Node =>
  source.dtype === dtype ? source : mapBasic(dtype, source);

/** The op that gives the values of `dtype` from their bits. */
export const fromBitsOp = (dtype: DType): BasicOpName => (isFloat(dtype) ? 'floatOfBits' : dtype);

/** The bits of each value, which is of no extended dtype, as uint32. */
export const toBits = (source: Node): Node =>
  isFloat(source.dtype) ? mapBasic('bitsOfFloat', source) : cast(source, 'uint32');

/** The values of `dtype` that have these bits. */
export const fromBits = (bits: Node, dtype: DType): Node =>
  bits.dtype === dtype ? bits : mapBasic(fromBitsOp(dtype), bits);

/** The complex conjugate. A real number is its own. */
export const conj = (z: Node): Node =>
  isComplex(z.dtype) ? mapBasic('complex', mapBasic('real', z), mapBasic('neg', mapBasic('imag', z))) : z;
