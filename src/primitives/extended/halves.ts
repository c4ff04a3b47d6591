/** Between float32 and the bits of a float16. WGSL's own functions may round either way, and flush subnormals. */

import type { Node } from '../../engine/graph/node.js';
import { apply } from '../formulas.js';
import { cast, fromBits, toBits } from '../map/basic.js';
import { spellings } from '../spellings.js';
import { unsigned } from './parts.js';

const { add, sub, mul, abs, minimum, where, equal, less, isNan, and, or, right } = spellings;

/** The difference between the two exponents' biases, in its place in a float32. */
const REBIAS = 112 * 2 ** 23;

/** The float32 that the bits of a float16 stand for. */
export function widenHalf(bits: Node): Node {
  const size = and(bits, 0x7fff);
  const moved = add(mul(size, 2 ** 13), REBIAS);
  const subnormal = toBits(mul(cast(cast(size, 'int32'), 'float32'), 2 ** -24));
  const magnitude = where(less(size, 0x400), subnormal, where(less(size, 0x7c00), moved, add(moved, REBIAS)));
  return fromBits(or(magnitude, mul(and(bits, 0x8000), 2 ** 16)), 'float32');
}

/** The bits of the float16 nearest to a float32, or of two the even one. */
export function narrowToHalf(x: Node): Node {
  const size = toBits(abs(x));
  const normal = right(add(sub(size, REBIAS - 0xfff), and(right(size, 13), 1)), 13);
  const subnormal = unsigned(cast(apply('round', mul(abs(x), 2 ** 24)), 'int32'));
  const magnitude = where(less(size, REBIAS + 2 ** 23), subnormal, minimum(normal, 0x7c00));
  return or(where(isNan(x), 0x7e00, magnitude), and(right(toBits(x), 16), 0x8000));
}

/** A float64 as a float32 whose last bit is set if it was rounded, so that rounding it again gives what rounding once would. */
export function roundToOdd(x: Node): Node {
  const nearest = cast(x, 'float32');
  const back = cast(nearest, 'float64');
  const towardsZero = sub(toBits(nearest), unsigned(less(abs(x), abs(back))));
  return where(equal(x, back), nearest, fromBits(or(towardsZero, 1), 'float32'));
}
