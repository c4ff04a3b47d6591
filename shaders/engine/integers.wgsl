// Integer functions that WGSL lacks, or that drivers get wrong.

// The builtin `%` of negative integers is wrong on some drivers.
fn floorDivInt(a: i32, b: i32) -> i32 {
  let quotient = a / b;
  return select(quotient - i32((quotient * b != a) & ((a ^ b) < 0)), 0, b == 0);
}

fn floorModInt(a: i32, b: i32) -> i32 {
  return select(a - b * floorDivInt(a, b), 0, b == 0);
}

fn powInteger(base: u32, exponent: u32) -> u32 {
  var result = 1u;
  var square = base;
  for (var rest = exponent; rest != 0u; rest >>= 1u) {
    result *= select(1u, square, (rest & 1u) != 0u);
    square *= square;
  }
  return result;
}

// The high word of a product.
fn mulHigh(a: u32, b: u32) -> u32 {
  let low = (a >> 16u) * (b & 0xffffu) + (((a & 0xffffu) * (b & 0xffffu)) >> 16u);
  let middle = (a & 0xffffu) * (b >> 16u) + (low & 0xffffu);
  return (a >> 16u) * (b >> 16u) + (low >> 16u) + (middle >> 16u);
}

// floor(a * b / divisor), for a < divisor and all below 2^31: long multiplication, reduced at every bit.
fn mulDiv(a: u32, b: u32, divisor: u32) -> u32 {
  var quotient = 0u;
  var rest = 0u;
  for (var bit = 0x40000000u; bit != 0u; bit >>= 1u) {
    let doubled = select(2u * rest, 2u * rest - divisor, 2u * rest >= divisor) + select(0u, a, (b & bit) != 0u);
    quotient = 2u * quotient + u32(2u * rest >= divisor) + u32(doubled >= divisor);
    rest = select(doubled, doubled - divisor, doubled >= divisor);
  }
  return quotient;
}

fn threefryRound(state: vec2u, by: u32) -> vec2u {
  let x = state.x + state.y;
  return vec2(x, ((state.y << by) | (state.y >> (32u - by))) ^ x);
}

fn threefryRounds(state: vec2u, by: vec4u) -> vec2u {
  return threefryRound(threefryRound(threefryRound(threefryRound(state, by.x), by.y), by.z), by.w);
}

// The first word of Threefry-2x32 with 20 rounds (Salmon et al., 2011), for the counter (counter, 0).
fn threefry(counter: u32, a: u32, b: u32) -> u32 {
  const odd = vec4(13u, 15u, 26u, 6u);
  const even = vec4(17u, 29u, 16u, 24u);
  let c = a ^ b ^ 0x1bd11bdau;
  var state = threefryRounds(vec2(counter + a, b), odd) + vec2(b, c + 1u);
  state = threefryRounds(state, even) + vec2(c, a + 2u);
  state = threefryRounds(state, odd) + vec2(a, b + 3u);
  state = threefryRounds(state, even) + vec2(b, c + 4u);
  return threefryRounds(state, odd).x + c;
}
