// The mean of integers, from their sum in 64 bits. It is the NEAREST integer, or else a float that is rounded from the exact mean.

alias Total = vec2u;

fn lift(value: Value, step: u32) -> Total { return vec2(u32(value), select(0u, 0xffffffffu, SIGNED & (i32(value) < 0))); }

fn combine(a: Total, b: Total) -> Total {
  let low = a.x + b.x;
  return vec2(low, a.y + b.y + u32(low < a.x));
}

// The quotient and the remainder of a sum that is not negative. The quotient fits one word, as each term does.
fn divideByLength(sum: vec2u) -> vec2u {
  if (sum.y == 0u) { return vec2(sum.x / u.length, sum.x % u.length); }
  var quotient = sum.x;
  var rest = sum.y;
  for (var bit = 0u; bit < 32u; bit++) {
    rest = (rest << 1u) | (quotient >> 31u);
    quotient = (quotient << 1u) | u32(rest >= u.length);
    rest -= select(0u, u.length, rest >= u.length);
  }
  return vec2(quotient, rest);
}

fn finish(total: Total) -> Mean {
  let isBelow = SIGNED & (i32(total.y) < 0);
  let sum = select(total, combine(~total, vec2(1u, 0u)), isBelow);
  let parts = divideByLength(sum);
  @if (NEAREST) {
    let nearest = parts.x + u32(2u * parts.y > u.length);
    return Mean(select(nearest, 0u - nearest, isBelow));
  } else {
    let isSmall = (sum.y == 0u) & (sum.x <= 0x1000000u);
    let mean = select(f32(parts.x), 0.0, isSmall) + divide(f32(select(parts.y, sum.x, isSmall)), f32(u.length));
    return select(mean, -mean, isBelow);
  }
}
