// Remainders, roots, powers and the transcendental functions, by the rules of `math.wgsl`.

const PI = 3.14159265358979;
const LN2 = 0.693147180559945;

fn pointsAway(rest: f32, b: f32) -> bool { return !isZero(rest) & (isNegative(rest) != isNegative(b)); }

// C's fmod, exactly: long division of the significands, eight bits at a time.
fn truncatedMod(a: f32, b: f32) -> f32 {
  let top = u32(magnitudeBits(a));
  let bottom = u32(magnitudeBits(b));
  let divisor = (bottom & 0x7fffffu) | 0x800000u;
  var rest = (top & 0x7fffffu) | 0x800000u;
  var gap = i32(top >> 23u) - i32(bottom >> 23u);
  loop {
    rest = (rest << u32(clamp(gap, 0, 8))) % divisor;
    gap -= 8;
    if (gap <= 0) { break; }
  }
  let remainder = ldexp(f32(rest) * 0x1p-23, i32(bottom >> 23u) - 127);
  let result = select(timesSign(remainder, a), a, top < bottom);
  return nanIf(!isFinite(a) | isNan(b) | isZero(b), result);
}

fn floorModFloat(a: f32, b: f32) -> f32 {
  let rest = truncatedMod(a, b);
  return select(timesSign(abs(rest), b), rest + b, pointsAway(rest, b));
}

fn floorDivFloat(a: f32, b: f32) -> f32 {
  let rest = truncatedMod(a, b);
  let whole = round(divide(a - rest, b)) - f32(pointsAway(rest, b));
  return select(keepNan(rest, timesSign(timesSign(abs(whole), a), b)), a / b, isZero(b));
}

// A subnormal's bits are its value in units of 2^-149, which survives where arithmetic would flush it to zero.
fn liftSubnormal(x: f32) -> f32 { return select(abs(x), f32(magnitudeBits(x)), isSubnormal(x)); }

fn sqrtOf(x: f32) -> f32 {
  let root = sqrt(liftSubnormal(x)) * select(1.0, 3.74339207e-23, isSubnormal(x));
  return nanIf(isBelowZero(x), select(timesSign(root, x), x, !isFinite(x)));
}

fn expOf(x: f32) -> f32 {
  let inRange = select(exp(clamp(x, -104.0, 88.72283)), 0.0, x < -103.0);
  return keepNan(x, select(inRange, infinity(), x > 88.72283));
}

fn expm1Series(x: f32) -> f32 {
  return x + x * x * (0.5 + x * (1.0 / 6.0 + x * (1.0 / 24.0 + x * (1.0 / 120.0 + x * (1.0 / 720.0 + x / 5040.0)))));
}

fn expm1(x: f32) -> f32 { return select(expOf(x) - 1.0, expm1Series(x), magnitudeBits(x) < 0x3f000000); }

// log(1 + f) for f from -0.3 to 0.42, as 2 atanh(f / (2 + f)).
fn logNearOne(f: f32) -> f32 {
  let t = f / (1.0 + 0.5 * f);
  let z = t * t;
  return t + t * z * (1.0 / 12.0 + z * (1.0 / 80.0 + z * (1.0 / 448.0 + z / 2304.0)));
}

fn logOf(x: f32) -> f32 {
  let bits = bitcast<i32>(liftSubnormal(x));
  // Splits off a power of two, so that what is left lies between √½ and √2.
  let power = (bits - 0x3f3504f3) & -0x800000;
  let exponent = f32(power) * 0x1p-23 - select(0.0, 149.0, isSubnormal(x));
  let result = logNearOne(bitcast<f32>(bits - power) - 1.0) + exponent * LN2;
  return nanIf(isBelowZero(x), select(select(result, x, !isFinite(x)), -infinity(), isZero(x)));
}

fn log1p(x: f32) -> f32 { return select(logOf(1.0 + x), logNearOne(x), magnitudeBits(x) < 0x3e800000); }

fn sigmoid(x: f32) -> f32 {
  let small = expOf(-abs(x));
  return divide(select(1.0, small, isNegative(x)), 1.0 + small);
}

fn softplus(x: f32) -> f32 { return keepNan(x, max(x, 0.0) + log1p(expOf(-abs(x)))); }

fn logAddExp(a: f32, b: f32) -> f32 {
  let larger = maxFloat(a, b);
  return select(larger, larger + log1p(expOf(-abs(a - b))), isFinite(larger));
}

// Squaring exp(x / 2) reaches the results that are finite though exp(x) is not.
fn coshOf(x: f32) -> f32 {
  let root = expOf(0.5 * abs(x));
  return (0.5 * root) * root + divide(0.5, root * root);
}

fn sinhOf(x: f32) -> f32 {
  let root = expOf(0.5 * abs(x));
  let z = x * x;
  let series = x + x * z * (1.0 / 6.0 + z * (1.0 / 120.0 + z / 5040.0));
  return select(timesSign((0.5 * root) * root - 0.5 / (root * root), x), series, magnitudeBits(x) < 0x3f000000);
}

fn tanhOf(x: f32) -> f32 {
  let grown = expm1(2.0 * min(abs(x), 10.0));
  return keepNan(x, timesSign(select(min(grown / (grown + 2.0), 1.0), 1.0, abs(x) > 9.0), x));
}

fn asinhOf(x: f32) -> f32 {
  let a = abs(x);
  let huge = a > 1e9;
  let result = log1p(select(a + a * a / (1.0 + sqrt(1.0 + a * a)), a, huge)) + select(0.0, LN2, huge);
  return keepNan(x, timesSign(result, x));
}

fn acoshOf(x: f32) -> f32 {
  let t = x - 1.0;
  let huge = x > 1e9;
  return nanIf(isNan(x) | (x < 1.0), log1p(select(t + sqrt(t * (t + 2.0)), t, huge)) + select(0.0, LN2, huge));
}

fn atanhOf(x: f32) -> f32 {
  let a = abs(x);
  let result = select(0.5 * log1p(2.0 * a / (1.0 - a)), infinity(), a == 1.0);
  return nanIf(magnitudeBits(x) > 0x3f800000, timesSign(result, x));
}

// Taylor's series below 1; above, formula 7.1.26 of Abramowitz and Stegun, good to 1.5e-7.
fn erf(x: f32) -> f32 {
  let a = min(abs(x), 5.0);
  let z = a * a;
  let tail = 1.0 / 216.0 - z * (1.0 / 1320.0 - z * (1.0 / 9360.0 - z * (1.0 / 75600.0 - z / 685440.0)));
  let near = 1.128379167 * a * (1.0 - z * (1.0 / 3.0 - z * (0.1 - z * (1.0 / 42.0 - z * tail))));
  let t = 1.0 / (1.0 + 0.3275911 * a);
  let polynomial = t * (0.254829592 + t * (-0.284496736 + t * (1.421413741 + t * (-1.453152027 + t * 1.061405429))));
  return keepNan(x, timesSign(select(1.0 - polynomial * exp(-z), near, a < 1.0), x));
}

// |x| / 2π modulo 1, as a 64-bit fraction (Payne and Hanek), for |x| ≥ 0.5. In integers it is exact at any size
// and safe from a compiler that reassociates floats.
fn fractionOfTurn(x: f32) -> vec2u {
  let bits = u32(magnitudeBits(x));
  let significand = (bits & 0x7fffffu) | 0x800000u;
  let start = (bits >> 23u) - 118u;
  // Four words of the binary digits of 1 / 2π, from the one that holds digit `start`.
  var words = vec4(0u, 0x28be60dbu, 0x9391054au, 0x7f09d5f4u);
  words = select(words, vec4(words.yzw, 0x7d4d3770u), start >= 32u);
  words = select(words, vec4(words.yzw, 0x36d8a566u), start >= 64u);
  words = select(words, vec4(words.yzw, 0x4f10e410u), start >= 96u);
  words = select(words, vec4(words.yzw, 0x7f9458eau), start >= 128u);
  let shift = vec3(start & 31u);
  let window = (words.xyz << shift) | select(words.yzw >> ((32u - shift) & vec3(31u)), vec3(0u), shift.x == 0u);
  let fromBelow = u32(i32(f32(i32(significand)) * f32(window.z) * 0x1p-32));
  let low = significand * window.y + fromBelow;
  return vec2(significand * window.x + mulHigh(significand, window.y) + u32(low < fromBelow), low);
}

fn sinCos(x: f32) -> vec2f {
  let small = abs(x) < 0.78;
  let turn = fractionOfTurn(x);
  let quarter = select((turn.x + 0x20000000u) & 0xc0000000u, 0u, small);
  let t = select((f32(i32(turn.x - quarter)) + f32(turn.y) * 0x1p-32) * (PI * 0x1p-31), abs(x), small);
  let z = t * t;
  let s = t - t * z * (1.0 / 6.0 - z * (1.0 / 120.0 - z * (1.0 / 5040.0 - z / 362880.0)));
  let c = 1.0 - z * (0.5 - z * (1.0 / 24.0 - z * (1.0 / 720.0 - z / 40320.0)));
  let turned = select(vec2(s, c), vec2(c, -s), (quarter & 0x40000000u) != 0u) * select(1.0, -1.0, i32(quarter) < 0);
  return select(vec2(nan()), vec2(timesSign(turned.x, x), turned.y), isFinite(x));
}

fn tanOf(x: f32) -> f32 {
  let both = sinCos(x);
  return both.x / both.y;
}

// atan2.
fn angleOf(y: f32, x: f32) -> f32 {
  let steep = magnitudeBits(y) > magnitudeBits(x);
  let near = select(abs(y), abs(x), steep);
  let far = select(abs(x), abs(y), steep);
  let slope = select(select(divide(near, far), 1.0, isInf(near)), 0.0, near == 0.0);
  let shifted = slope > 0.41421356;
  let t = select(slope, (slope - 1.0) / (slope + 1.0), shifted);
  let z = t * t;
  let tail = 1.0 / 9.0 - z * (1.0 / 11.0 - z * (1.0 / 13.0 - z / 15.0));
  let octant = t - t * z * (1.0 / 3.0 - z * (0.2 - z * (1.0 / 7.0 - z * tail))) + select(0.0, PI / 4.0, shifted);
  let quadrant = select(octant, PI / 2.0 - octant, steep);
  return nanIf(!ordered(x, y), timesSign(select(quadrant, PI - quadrant, isNegative(x)), y));
}

// √(1 - x²), without cancellation near ±1.
fn otherLeg(x: f32) -> f32 { return nanIf(magnitudeBits(x) > 0x3f800000, sqrt((1.0 - x) * (1.0 + x))); }

// a^n for n below 32, by squaring, so that 10² is exactly 100.
fn smallPower(a: f32, n: i32) -> f32 {
  let a2 = a * a;
  let a4 = a2 * a2;
  let a8 = a4 * a4;
  let factors = select(vec4(1.0), vec4(a, a2, a4, a8), (vec4(n) & vec4(1, 2, 4, 8)) != vec4(0));
  return factors.x * factors.y * factors.z * factors.w * select(1.0, a8 * a8, n >= 16);
}

fn powFloat(x: f32, y: f32) -> f32 {
  let a = abs(x);
  let whole = !isNan(y) & (round(y) == y);
  let odd = whole & (round(0.5 * y) != 0.5 * y);
  let multiplied = smallPower(a, i32(min(abs(y), 31.0)));
  var magnitude = select(expOf(y * logOf(a)), sqrtOf(a), y == 0.5);
  magnitude = select(magnitude, select(multiplied, divide(1.0, multiplied), y < 0.0), whole & (abs(y) < 32.0));
  let hasNoRealValue = isBelowZero(x) & isFinite(x) & !whole;
  let result = nanIf(hasNoRealValue | !ordered(x, y), select(magnitude, timesSign(magnitude, x), odd));
  return select(result, 1.0, isZero(y) | (bitcast<i32>(x) == 0x3f800000) | ((magnitudeBits(x) == 0x3f800000) & isInf(y)));
}
