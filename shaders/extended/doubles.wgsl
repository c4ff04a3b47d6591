// IEEE 754 doubles, in integers, rounded to even and with subnormals. A pair of floats would not survive a GPU's reassociation.
// A double is its low and its high word. The scalar op `name` on one is the function `nameOfDouble`.

const DOUBLE_SIGN = 0x80000000u;
const DOUBLE_INFINITY = vec2(0u, 0x7ff00000u);
const DOUBLE_NAN = vec2(0u, 0x7ff80000u);
const DOUBLE_ONE = vec2(0u, 0x3ff00000u);

// A magnitude: `significand` has its leading bit at 52, and `exponent` is biased by 1023.
struct Unpacked {
  significand: vec2u,
  exponent: i32,
}

fn signBitOf(a: vec2u) -> u32 { return a.y & DOUBLE_SIGN; }
fn withSignBit(magnitude: vec2u, sign: u32) -> vec2u { return magnitude | vec2(0u, sign); }
fn absOfDouble(a: vec2u) -> vec2u { return a & vec2(0xffffffffu, 0x7fffffffu); }
fn negOfDouble(a: vec2u) -> vec2u { return a ^ vec2(0u, DOUBLE_SIGN); }
fn doubleIsZero(a: vec2u) -> bool { return isZeroLong(absOfDouble(a)); }
fn doubleIsNan(a: vec2u) -> bool { return lessLong(DOUBLE_INFINITY, absOfDouble(a)); }
fn doubleIsFinite(a: vec2u) -> bool { return absOfDouble(a).y < DOUBLE_INFINITY.y; }
fn doublesAreOrdered(a: vec2u, b: vec2u) -> bool { return !doubleIsNan(a) & !doubleIsNan(b); }

// A subnormal keeps its leading zeros.
fn fieldsOf(a: vec2u) -> Unpacked {
  let field = i32((a.y >> 20u) & 0x7ffu);
  return Unpacked(vec2(a.x, (a.y & 0xfffffu) | select(0x100000u, 0u, field == 0)), max(field, 1));
}

fn unpackDouble(a: vec2u) -> Unpacked {
  let fields = fieldsOf(a);
  let zeros = leadingZerosLong(fields.significand) - 11u;
  return Unpacked(leftLong(fields.significand, zeros), fields.exponent - i32(zeros));
}

// A shift whose lowest bit says whether any was lost.
fn rightSticky(a: vec2u, by: i32) -> vec2u {
  let count = u32(clamp(by, 0, 63));
  let kept = rightLong(a, count);
  return kept | vec2(u32(any(leftLong(kept, count) != a)), 0u);
}

// The magnitude nearest to `bits × 2^(exponent - 1023 - 62)`, for bits below 2^63.
fn packDouble(bits: vec2u, exponent: i32) -> vec2u {
  let zeros = min(leadingZerosLong(bits), 63u) - 1u;
  let field = exponent - i32(zeros);
  let wide = rightSticky(leftLong(bits, zeros), 1 - field);
  let significand = rightLong(addLong(wide, vec2(0x1ffu + ((wide.x >> 10u) & 1u), 0u)), 10u);
  // The leading bit adds the last 1 to the exponent, and rounding may carry another into it.
  let finite = significand + vec2(0u, u32(max(field, 1) - 1) << 20u);
  return select(select(finite, DOUBLE_INFINITY, field >= 0x7ff), vec2(0u), isZeroLong(bits));
}

fn addOfDouble(a: vec2u, b: vec2u) -> vec2u {
  let swaps = lessLong(absOfDouble(a), absOfDouble(b));
  let large = select(a, b, swaps);
  let small = select(b, a, swaps);
  let x = fieldsOf(large);
  let y = fieldsOf(small);
  let top = leftLong(x.significand, 9u);
  let rest = rightSticky(leftLong(y.significand, 9u), x.exponent - y.exponent);
  let subtracts = signBitOf(a ^ b) != 0u;
  let bits = select(addLong(top, rest), subLong(top, rest), subtracts);
  let sum = withSignBit(packDouble(bits, x.exponent + 1), select(signBitOf(large), signBitOf(a & b), isZeroLong(bits)));
  return select(select(large, DOUBLE_NAN, subtracts & !doubleIsFinite(small)), sum, doubleIsFinite(large));
}

fn subOfDouble(a: vec2u, b: vec2u) -> vec2u { return addOfDouble(a, negOfDouble(b)); }

fn mulOfDouble(a: vec2u, b: vec2u) -> vec2u {
  let x = unpackDouble(a);
  let y = unpackDouble(b);
  let p = leftLong(x.significand, 10u);
  let q = leftLong(y.significand, 11u);
  let low = productLong(p.x, q.x);
  let first = addLong(productLong(p.y, q.x), vec2(low.y, 0u));
  let second = addLong(productLong(p.x, q.y), vec2(first.x, 0u));
  let high = addLong(addLong(productLong(p.y, q.y), vec2(first.y, 0u)), vec2(second.y, 0u));
  let product = packDouble(high | vec2(u32((low.x | second.x) != 0u), 0u), x.exponent + y.exponent - 1022);
  let special = select(DOUBLE_INFINITY, DOUBLE_NAN, !doublesAreOrdered(a, b) | doubleIsZero(a) | doubleIsZero(b));
  return withSignBit(select(special, product, doubleIsFinite(a) & doubleIsFinite(b)), signBitOf(a ^ b));
}

fn divOfDouble(a: vec2u, b: vec2u) -> vec2u {
  let x = unpackDouble(a);
  let y = unpackDouble(b);
  var rest = x.significand;
  var bits = vec2(0u);
  for (var bit = 0u; bit < 57u; bit++) {
    let fits = !lessLong(rest, y.significand);
    rest = select(rest, subLong(rest, y.significand), fits);
    rest = addLong(rest, rest);
    bits = addLong(bits, bits) | vec2(u32(fits), 0u);
  }
  var quotient = packDouble(leftLong(bits, 6u) | vec2(u32(!isZeroLong(rest)), 0u), x.exponent - y.exponent + 1023);
  let overflows = !doubleIsFinite(a) | doubleIsZero(b);
  let vanishes = !doubleIsFinite(b) | doubleIsZero(a);
  quotient = select(select(quotient, vec2(0u), vanishes), DOUBLE_INFINITY, overflows);
  return select(withSignBit(quotient, signBitOf(a ^ b)), DOUBLE_NAN, !doublesAreOrdered(a, b) | (overflows & vanishes));
}

fn chainOfDouble(a: vec2u, b: vec2u) -> vec2u { return select(mulOfDouble(a, b), vec2(0u), doubleIsZero(a) | doubleIsZero(b)); }

fn floorOfDouble(a: vec2u) -> vec2u {
  let power = fieldsOf(a).exponent - 1023;
  let fraction = rightLong(vec2(0xffffffffu, 0xfffffu), u32(clamp(power, 0, 52)));
  let isBelow = (signBitOf(a) != 0u) & !doubleIsZero(a);
  let whole = select(a, addLong(a, fraction), isBelow) & ~fraction;
  return select(whole, withSignBit(select(vec2(0u), DOUBLE_ONE, isBelow), signBitOf(a)), power < 0);
}

fn ceilOfDouble(a: vec2u) -> vec2u { return negOfDouble(floorOfDouble(negOfDouble(a))); }

// Adding 2^52 leaves no room for a fraction.
fn roundOfDouble(a: vec2u) -> vec2u {
  const rounder = vec2(0u, 0x43300000u);
  let whole = subOfDouble(addOfDouble(absOfDouble(a), rounder), rounder);
  return select(a, withSignBit(whole, signBitOf(a)), absOfDouble(a).y < rounder.y);
}

fn signOfDouble(a: vec2u) -> vec2u {
  return select(select(withSignBit(DOUBLE_ONE, signBitOf(a)), vec2(0u), doubleIsZero(a)), a, doubleIsNan(a));
}

// An unsigned integer in the order of the doubles, with -0 below 0.
fn rankOfDouble(a: vec2u) -> vec2u { return select(negOfDouble(a), ~a, signBitOf(a) != 0u); }

fn equalOfDouble(a: vec2u, b: vec2u) -> u32 { return u32((all(a == b) & !doubleIsNan(a)) | doubleIsZero(a | b)); }

fn lessOfDouble(a: vec2u, b: vec2u) -> u32 {
  return u32(lessLong(rankOfDouble(a), rankOfDouble(b)) & doublesAreOrdered(a, b) & !doubleIsZero(a | b));
}

fn lessEqualOfDouble(a: vec2u, b: vec2u) -> u32 { return lessOfDouble(a, b) | equalOfDouble(a, b); }

fn maximumOfDouble(a: vec2u, b: vec2u) -> vec2u {
  return select(DOUBLE_NAN, select(a, b, lessLong(rankOfDouble(a), rankOfDouble(b))), doublesAreOrdered(a, b));
}

fn minimumOfDouble(a: vec2u, b: vec2u) -> vec2u { return negOfDouble(maximumOfDouble(negOfDouble(a), negOfDouble(b))); }
fn isNaNOfDouble(a: vec2u) -> u32 { return u32(doubleIsNan(a)); }
fn isInfOfDouble(a: vec2u) -> u32 { return u32(all(absOfDouble(a) == DOUBLE_INFINITY)); }
fn isFiniteOfDouble(a: vec2u) -> u32 { return u32(doubleIsFinite(a)); }
fn whereOfDouble(condition: u32, a: vec2u, b: vec2u) -> vec2u { return select(b, a, condition != 0u); }
fn identityOfDouble(a: vec2u) -> vec2u { return a; }
fn stopOfDouble(a: vec2u) -> vec2u { return a; }
fn roundedOfDouble(a: vec2u) -> vec2u { return a; }
fn lowWordOfDouble(a: vec2u) -> u32 { return a.x; }
fn highWordOfDouble(a: vec2u) -> u32 { return a.y; }

fn doubleOfUint(a: u32) -> vec2u { return packDouble(vec2(a, 0u), 1023 + 62); }
fn doubleOfInt(a: i32) -> vec2u { return withSignBit(doubleOfUint(select(u32(a), 0u - u32(a), a < 0)), u32(a) & DOUBLE_SIGN); }

fn doubleOfFloat(a: f32) -> vec2u {
  let field = magnitudeBits(a) >> 23u;
  let significand = (bitcast<u32>(a) & 0x7fffffu) | select(0x800000u, 0u, field == 0);
  let finite = packDouble(vec2(significand, 0u), max(field, 1) - 127 - 23 + 1023 + 62);
  return withSignBit(select(select(finite, DOUBLE_INFINITY, isInf(a)), DOUBLE_NAN, isNan(a)), bitcast<u32>(a) & DOUBLE_SIGN);
}

fn float32OfDouble(a: vec2u) -> f32 {
  let x = fieldsOf(a);
  let field = min(x.exponent - 1023 + 127, 255);
  // Seven bits more than a float has.
  let wide = rightSticky(x.significand, 22 + max(1 - field, 0)).x;
  let bits = ((wide + 0x3fu + ((wide >> 7u) & 1u)) >> 7u) + (u32(max(field, 1) - 1) << 23u);
  return bitcast<f32>(select(min(bits, 0x7f800000u), 0x7fc00000u, doubleIsNan(a)) | signBitOf(a));
}

// The whole part of the magnitude, up to `most`. NaN gives 0.
fn wholePartOf(a: vec2u, most: u32) -> u32 {
  let x = fieldsOf(a);
  let whole = rightLong(x.significand, u32(clamp(1023 + 52 - x.exponent, 0, 63)));
  return select(select(most, min(whole.x, most), whole.y == 0u), 0u, doubleIsNan(a));
}

fn uint32OfDouble(a: vec2u) -> u32 { return wholePartOf(a, select(0xffffffffu, 0u, signBitOf(a) != 0u)); }
fn uint8OfDouble(a: vec2u) -> u32 { return min(uint32OfDouble(a), 255u); }
fn boolOfDouble(a: vec2u) -> u32 { return u32(!doubleIsZero(a)); }

fn int32OfDouble(a: vec2u) -> i32 {
  let whole = wholePartOf(a, 0x7fffffffu + (a.y >> 31u));
  return i32(select(whole, 0u - whole, signBitOf(a) != 0u));
}
