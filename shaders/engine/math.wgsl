// The scalar functions that every program has. They are right at zero, tiny, huge, infinite and NaN values on every GPU.
//
// WGSL lets a compiler assume that there is no NaN or infinity, so they are recognised by their bits and made
// from uniforms. Its built-ins have loose error bounds or undefined corners, so `functions.wgsl` replaces most. There are no
// branches: a software adapter runs both sides anyway, and on hardware they diverge.

fn nan() -> f32 { return bitcast<f32>(u.infinityBits | 0x400000u); }
fn infinity() -> f32 { return bitcast<f32>(u.infinityBits); }
fn magnitudeBits(x: f32) -> i32 { return bitcast<i32>(x) & 0x7fffffff; }
fn isNan(x: f32) -> bool { return magnitudeBits(x) > 0x7f800000; }
fn isInf(x: f32) -> bool { return magnitudeBits(x) == 0x7f800000; }
fn isFinite(x: f32) -> bool { return magnitudeBits(x) < 0x7f800000; }
fn isZero(x: f32) -> bool { return magnitudeBits(x) == 0; }
fn isSubnormal(x: f32) -> bool { return magnitudeBits(x) < 0x800000; }
fn isNegative(x: f32) -> bool { return bitcast<i32>(x) < 0; }
fn isBelowZero(x: f32) -> bool { return isNegative(x) & !isZero(x); }
fn ordered(a: f32, b: f32) -> bool { return max(magnitudeBits(a), magnitudeBits(b)) <= 0x7f800000; }
fn keepNan(x: f32, result: f32) -> f32 { return select(result, x, isNan(x)); }
fn nanIf(invalid: bool, result: f32) -> f32 { return select(result, nan(), invalid); }

// `x` with its sign flipped if `source` is negative.
fn timesSign(x: f32, source: f32) -> f32 {
  return bitcast<f32>(bitcast<u32>(x) ^ (bitcast<u32>(source) & 0x80000000u));
}

fn maxFloat(a: f32, b: f32) -> f32 { return select(nan(), max(a, b), ordered(a, b)); }
fn minFloat(a: f32, b: f32) -> f32 { return select(nan(), min(a, b), ordered(a, b)); }

// An integer that orders floats as a sort does: -0 with 0, and NaN last.
fn orderKey(x: f32) -> u32 {
  let magnitude = magnitudeBits(x);
  return select(u32(select(magnitude, -magnitude, isNegative(x))) ^ 0x80000000u, 0xffffffffu, isNan(x));
}

fn floatToInt(x: f32) -> i32 {
  return select(select(i32(x), 0x7fffffff, x >= 2147483648.0), 0, isNan(x));
}

fn floatToUint(x: f32) -> u32 {
  return select(select(u32(max(x, 0.0)), 0xffffffffu, x >= 4294967296.0), 0u, isNan(x));
}

// `x` as it was rounded. A compiler may reassociate and contract floats, but not through bits that depend on a uniform.
fn rounded(x: f32) -> f32 { return bitcast<f32>(bitcast<u32>(x) ^ u.zero); }

// A rounded sum, and what the rounding left out (Knuth).
fn twoSum(a: f32, b: f32) -> vec2f {
  let sum = rounded(a + b);
  let fromB = rounded(sum - a);
  return vec2(sum, rounded(a - rounded(sum - fromB)) + rounded(b - fromB));
}

// A rounded product, and what the rounding left out (Dekker). Halves of twelve bits multiply exactly.
fn twoProduct(a: f32, b: f32) -> vec2f {
  let product = rounded(a * b);
  let high = bitcast<vec2f>(bitcast<vec2u>(vec2(a, b)) & vec2(0xfffff000u));
  let low = vec2(rounded(a - high.x), rounded(b - high.y));
  return vec2(product, rounded(rounded(rounded(high.x * high.y - product) + high.x * low.y) + low.x * high.y) + low.x * low.y);
}

// A value and a small correction to it. Where the value is not finite, neither is the correction.
fn corrected(value: f32, correction: f32) -> f32 {
  return select(value, value + correction, isFinite(correction) & !isZero(correction));
}

fn divide(a: f32, b: f32) -> f32 {
  @if (EXACT_DIVISION) {
    return a / b;
  } else {
    // Hardware multiplies by a reciprocal, so that x / x can be below 1. The exact remainder corrects that. The scale
    // keeps the reciprocal, the remainder and the low half of the divisor from being flushed to zero.
    let larger = max(abs(a), abs(b));
    let scale = select(select(1.0, 0x1p60f, (min(abs(a), abs(b)) < 1e-20) & (larger < 1e18)), 0.25, larger > 4e37);
    let top = rounded(a * scale);
    let bottom = rounded(b * scale);
    let quotient = rounded(top / bottom);
    let back = twoProduct(quotient, bottom);
    return corrected(quotient, rounded(rounded(top - back.x) - back.y) / bottom);
  }
}

// Component `i` modulo 4. Adreno's compiler gets a vector that is indexed by a variable wrong.
fn component(quad: vec4u, i: u32) -> u32 {
  let pair = select(quad.xy, quad.zw, (i & 2u) != 0u);
  return select(pair.x, pair.y, (i & 1u) != 0u);
}
