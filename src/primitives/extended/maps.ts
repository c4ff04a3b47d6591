/** A scalar op with an extended operand or result, as scalar ops that every backend has. */

import type { DType } from '../../engine/basics/dtype.js';
import { dtypes, isComplex, isExtended, isFloat } from '../../engine/basics/dtype.js';
import { upTo } from '../../engine/basics/shape.js';
import type { Node } from '../../engine/graph/node.js';
import type { ScalarOpName } from '../../engine/graph/scalar-ops.js';
import { scalarOps } from '../../engine/graph/scalar-ops.js';
import type { Extension } from '../../engine/plan/extension.js';
import type { KernelBuilder, Place } from '../../engine/plan/kernel-builder.js';
import { constant, constantPrimitive } from '../constant/index.js';
import { symbol } from '../loop/symbols.js';
import { cast } from '../map/basic.js';
import { map } from '../map/index.js';
import { spellings } from '../spellings.js';
import { complexOps } from './complex.js';
import { narrowToHalf, roundToOdd, widenHalf } from './halves.js';
import { doubleOfLong, floatOfLong, longKeyOf, longOfDouble, longOfInteger, longOps } from './longs.js';
import type { Parts } from './parts.js';
import { choose } from './parts.js';

const { or } = spellings;

/** The dtypes of the parts of a value of `dtype`. */
function partTypesOf(dtype: DType): DType[] {
  if (dtype === 'float64' || !isExtended(dtype)) return [dtype];
  return upTo(dtypes[dtype].lanes).map(() => (isComplex(dtype) ? 'float32' : 'uint32'));
}

function converted(parts: Parts, from: DType, to: DType): Parts {
  const [x, second] = parts;
  if (from === to) return parts;
  if (from === 'float16') return converted([widenHalf(x)], 'float32', to);
  if (second && to === 'bool') return [or(cast(x, to), cast(second, to))];
  if (isComplex(from)) return converted([x], 'float32', to);
  if (to === 'float16' && from === 'float64') return [narrowToHalf(roundToOdd(x))];
  if (to === 'float16') return [narrowToHalf(converted(parts, from, 'float32')[0])];
  if (isComplex(to)) return [converted(parts, from, 'float32')[0], constant(0, 'float32')];
  if (to === 'int64') return isFloat(from) ? longOfDouble(cast(x, 'float64')) : longOfInteger(x);
  if (from === 'int64' && isFloat(to)) return [to === 'float64' ? doubleOfLong(parts) : floatOfLong(parts)];
  return [cast(x, to)];
}

/** The dtype that a scalar op works in. */
export const operandDTypeOf = ({ inputs }: Node): DType => inputs[inputs.length - 1].dtype;

/** The function from the parts of the operands of `node` to its own, if its op takes their dtype. */
export function formulaOf(node: Node<ScalarOpName>): ((...operands: Parts[]) => Parts) | undefined {
  const { params: op, dtype } = node;
  const from = operandDTypeOf(node);
  if (op === dtype) return (x) => converted(x, from, dtype);
  if (op === 'where') return ([condition], a, b) => choose(condition, a, b);
  if (op === 'identity' || op === 'stop') return (x) => x;
  if (op === 'complex' || op === 'longOfWords' || op === 'halfOfWord') return (...words) => words.flat();
  if (op === 'longKey') return ([x]) => longKeyOf(x);
  if (from !== 'float64' && (op === 'lowWord' || op === 'highWord')) return (x) => [x[+(op === 'highWord')]];
  if (from === 'int64') return longOps[op];
  if (isComplex(from)) return complexOps[op];
  if (from !== 'float16') return (...operands) => [map(op, ...operands.flat())];
  return (...operands) => {
    const result = map(op, ...operands.flat().map(widenHalf));
    return [dtype === 'float16' ? narrowToHalf(result) : result];
  };
}

/** The parts of a node at one place, and the instructions of those nodes under them that have been emitted. */
interface Expanded {
  readonly parts: Parts;
  readonly emitters: Map<Node, () => number>;
}

const expansions = new WeakMap<Place, Map<Node, Expanded>>();

function expand(node: Node<ScalarOpName>, builder: KernelBuilder, { address }: Place): Expanded {
  const emitters: Expanded['emitters'] = new Map();
  const operands = node.inputs.map((input) =>
    partTypesOf(input.dtype).map((dtype, word) => {
      const part = symbol([], dtype);
      emitters.set(part, () =>
        builder.value(input, builder.placeAt(address, dtype === 'float64' ? undefined : word)),
      );
      return part;
    }),
  );
  return { parts: (formulaOf(node) as (...operands: Parts[]) => Parts)(...operands), emitters };
}

function emitPart(part: Node, builder: KernelBuilder, emitters: Expanded['emitters']): number {
  const known = emitters.get(part);
  if (known) return known();
  const { dtype } = part;
  const position = builder.emit(
    part.is(constantPrimitive)
      ? { kind: 'literal', dtype, value: part.params as number }
      : {
          kind: 'apply',
          dtype,
          op: part.params as ScalarOpName,
          operands: part.inputs.map((input) => emitPart(input, builder, emitters)),
        },
  );
  emitters.set(part, () => position);
  return position;
}

const DIVIDING: readonly ScalarOpName[] = ['div', 'floorDiv', 'mod', 'pow'];

/** Only what a wanted word needs is emitted, and what two words share is emitted once. */
export const mapRule: Extension['mapRule'] = {
  emit(node, builder, place) {
    const whole = builder.placeAt(place.address);
    if (node.dtype === 'float64' && place.word !== undefined) {
      const op = place.word ? 'highWord' : 'lowWord';
      return builder.emit({ kind: 'apply', dtype: 'uint32', op, operands: [builder.value(node, whole)] });
    }
    const known = expansions.get(whole) ?? new Map<Node, Expanded>();
    const expanded = known.get(node) ?? expand(node, builder, whole);
    expansions.set(whole, known.set(node, expanded));
    return emitPart(expanded.parts[place.word ?? 0], builder, expanded.emitters);
  },
  hasLoop: ({ params, dtype }) => DIVIDING.includes(params) && !isComplex(dtype),
};

/** Far below the true count of instructions, since these kernels move twice the memory, and a cut would move it again. */
export function costOfMap(node: Node<ScalarOpName>): number {
  const { params: op } = node;
  const cost = scalarOps[op].cost ?? 1;
  if (node.dtype === 'float64' && ['add', 'sub', 'mul', 'div', 'chain'].includes(op)) return 4;
  return isComplex(node.dtype) && op === 'div' ? 6 : 2 * cost;
}
