/**
 * float16, float64, int64 and complex64, from primitives on words. A scalar op stays one node, which fuses like any other and is
 * written out when its kernel is built. An algorithm is expanded by the planner. Only float64 has code of its own in the backends.
 */

import doublesFile from '../../../shaders/extended/doubles.wgsl?raw';
import longsFile from '../../../shaders/extended/longs.wgsl?raw';
import { isComplex } from '../../engine/basics/dtype.js';
import { wrongType } from '../../engine/basics/errors.js';
import { Node } from '../../engine/graph/node.js';
import { scalarOpFiles, scalarOps } from '../../engine/graph/scalar-ops.js';
import { extension } from '../../engine/plan/extension.js';
import type { Limits } from '../../engine/plan/kernel.js';
import type { Expansion } from '../../engine/plan/rules.js';
import { expanding } from '../composite.js';
import { cast, mapPrimitive } from '../map/basic.js';
import type { Primitive } from '../primitive.js';
import type { WriteMode } from '../scatter/index.js';
import { scatter } from '../scatter/index.js';
import { composeMatMul, composeReduce, composeScan, composeSegments } from './folds.js';
import { runLoopOnWords } from './loops.js';
import { costOfMap, formulaOf, mapRule, operandDTypeOf } from './maps.js';
import { composeCompact, composeScatter, composeSearch, composeSort } from './moves.js';
import { wordOps } from './word-ops.js';

type Composer = (node: Node<never>, ...inputs: Node[]) => Node;

/** By the names of the primitives. The others only move words. */
const folds: Record<string, Composer> = {
  reduce: composeReduce,
  scan: composeScan,
  segments: composeSegments,
  matMul: composeMatMul,
};
const moves: Record<string, Composer> = {
  sort: composeSort,
  search: composeSearch,
  compact: composeCompact,
  scatter: composeScatter,
};

/** The same algorithm in float32, rounded once at the end. */
function inFloat32({ shape, dtype, primitive, params }: Node, ...inputs: Node[]): Node {
  const widened = inputs.map((input) => (input.dtype === 'float16' ? cast(input, 'float32') : input));
  if (primitive.name === 'scatter')
    return cast(scatter(params as WriteMode, widened[0], widened[1], widened[2]), dtype);
  return cast(new Node(shape, dtype === 'float16' ? 'float32' : dtype, primitive, params, widened), dtype);
}

function expansionOf(node: Node): Expansion | undefined {
  const { name } = node.primitive;
  const dtype = node.inputs.at(-1)?.dtype;
  if (name === 'scatter' && dtype !== node.dtype) return undefined;
  const accumulates = name in folds || (name === 'scatter' && !`${node.params}`.startsWith('set'));
  const compose = dtype === 'float16' && accumulates ? inFloat32 : (folds[name] ?? moves[name]);
  return compose && expanding((...inputs) => compose(node as Node<never>, ...inputs));
}

/** What an algorithm folds with, or the name of any other node's op. */
function workOf(node: Node): string {
  const { params } = node as Node<string | { reducer?: string; rule?: { scanner: string } } | undefined>;
  return typeof params === 'string'
    ? params
    : (params?.reducer ?? params?.rule?.scanner ?? node.primitive.name);
}

function check(node: Node, limits?: Limits): void {
  if (node.inputs.length === 0) return;
  const [work, dtype] = [workOf(node), operandDTypeOf(node)];
  if (isComplex(dtype) && /^(min|max|arg|less)/.test(work))
    throw wrongType('complex64 values have no order. Compare their abs, real or imag.');
  if ((isComplex(dtype) && work === 'logSumExp') || (node.is(mapPrimitive) && !formulaOf(node)))
    throw wrongType(
      `${dtype} values have no ${work}. Use ${isComplex(dtype) ? 'their abs, real or imag' : "x.cast('float32')"}.`,
    );
  const isLacking = node.is(mapPrimitive)
    ? work !== node.dtype && work !== 'longKey' && !doublesFile.includes(`fn ${work}OfDouble(`)
    : work === 'logSumExp' || (node.primitive as Primitive).needsNativeDoubles || work === 'matMul';
  if (dtype === 'float64' && limits && !limits.hasDoubles && isLacking) {
    throw wrongType(
      `WebGPU cannot compute ${work} in float64. Use x.cast('float32'), or the CPU backend with await setBackend('cpu').`,
    );
  }
}

Object.assign(scalarOps, wordOps);
scalarOpFiles.add(longsFile).add(doublesFile);
extension.code = {
  check,
  expansionOf,
  costOfMap,
  mapRule,
  runLoop: runLoopOnWords,
};
