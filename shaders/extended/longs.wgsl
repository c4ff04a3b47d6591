// Unsigned integers of 64 bits, as a low and a high word.

fn addLong(a: vec2u, b: vec2u) -> vec2u { return vec2(a.x + b.x, a.y + b.y + u32(a.x + b.x < a.x)); }
fn subLong(a: vec2u, b: vec2u) -> vec2u { return vec2(a.x - b.x, a.y - b.y - u32(a.x < b.x)); }
fn lessLong(a: vec2u, b: vec2u) -> bool { return (a.y < b.y) | ((a.y == b.y) & (a.x < b.x)); }
fn isZeroLong(a: vec2u) -> bool { return (a.x | a.y) == 0u; }
fn productLong(a: u32, b: u32) -> vec2u { return vec2(a * b, mulHigh(a, b)); }
fn mulLong(a: vec2u, b: vec2u) -> vec2u { return productLong(a.x, b.x) + vec2(0u, a.x * b.y + a.y * b.x); }
fn leadingZerosLong(a: vec2u) -> u32 { return countLeadingZeros(select(a.y, a.x, a.y == 0u)) + select(0u, 32u, a.y == 0u); }

// Both shifts are by less than 64. WGSL takes a count modulo 32.
fn leftLong(a: vec2u, by: u32) -> vec2u {
  let near = vec2(a.x << (by & 31u), (a.y << (by & 31u)) | ((a.x >> 1u) >> (~by & 31u)));
  return select(near, vec2(0u, near.x), by >= 32u);
}

fn rightLong(a: vec2u, by: u32) -> vec2u {
  let near = vec2((a.x >> (by & 31u)) | ((a.y << 1u) << (~by & 31u)), a.y >> (by & 31u));
  return select(near, vec2(near.y, 0u), by >= 32u);
}

// Long division, from the first bit that the quotient can have. The divisor is not zero.
fn quotientLong(a: vec2u, b: vec2u) -> vec2u {
  var bits = max(leadingZerosLong(b), leadingZerosLong(a)) - leadingZerosLong(a);
  var part = leftLong(b, min(bits, 63u));
  var rest = a;
  var quotient = vec2(0u);
  loop {
    let fits = !lessLong(rest, part);
    rest = select(rest, subLong(rest, part), fits);
    quotient = addLong(quotient, quotient) | vec2(u32(fits), 0u);
    part = rightLong(part, 1u);
    if (bits == 0u) { break; }
    bits--;
  }
  return quotient;
}

fn powerLong(base: vec2u, exponent: vec2u) -> vec2u {
  var result = vec2(1u, 0u);
  var square = base;
  for (var rest = exponent; !isZeroLong(rest); rest = rightLong(rest, 1u)) {
    result = select(result, mulLong(result, square), (rest.x & 1u) != 0u);
    square = mulLong(square, square);
  }
  return result;
}
