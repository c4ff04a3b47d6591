// Two-sided Jacobi rotations, on a matrix whose largest element is about 1. If it is SYMMETRIC, both sides get the same one.
//
// A rotation is its sine and the tangent of half its angle, and a product of them is kept less the identity. So a small angle makes a
// small change, with a smaller error, where a cosine would be rounded to 1.

// An element of a matrix whose largest has this exponent. A matrix that is not finite fails at the end, and meanwhile takes no work.
fn normalized(x: f32, exponent: u32) -> f32 { return select(x * reciprocalAt(exponent), 0.0, exponent == 255u); }

// For [[a, b], [c, d]]: what of its skew part and of its symmetric part lies off the diagonal, or zero where that is negligible.
fn strayParts(a: f32, b: f32, c: f32, d: f32) -> vec2f {
  let parts = vec2(select(c - b, 0.0, SYMMETRIC), b + c);
  return select(vec2f(), parts, parts * parts > vec2(max(abs(a * d) * 0x1p-46f, 0x1p-66f)));
}

fn isStray(parts: vec2f) -> bool { return any(parts != vec2f()); }

// The rotation by the angle of z, whose first component is not negative.
fn rotationBy(z: vec2f) -> vec2f {
  let size = sqrt(dot(z, z));
  return z.y / vec2(size, size + z.x);
}

// The rotations of the rows and of the columns that leave the diagonal alone. Their angles' difference clears one part, and their sum the other.
fn rotationsFor(a: f32, d: f32, stray: vec2f) -> vec4f {
  let along = vec2(a + d, a - d);
  let reach = max(abs(along) + sqrt(along * along + stray * stray), vec2(0x1p-60f));
  let t = select(-stray, stray, along < vec2f()) / reach;
  let left = rotationBy(vec2(1.0 - t.x * t.y, t.y + t.x));
  @if (SYMMETRIC) { return left.xyxy; } else { return vec4(left, rotationBy(vec2(1.0 + t.x * t.y, t.y - t.x))); }
}

fn rotated(r: vec2f, x: f32, y: f32) -> vec2f { return vec2(x - r.x * (y + r.y * x), y + r.x * (x - r.y * y)); }

// The diagonal of `block` after its rotations, and then what rounding has left out of it. Most changes are too small for a diagonal element
// to take, and all push the values apart. So they are carried on, or a large matrix would lose a digit.
fn diagonalAfter(r: vec4f, block: vec4f, carried: vec2f) -> vec4f {
  let byRows = r.x * vec4(-block.zw - r.y * block.xy, block.xy - r.y * block.zw);
  let turned = block + byRows;
  let changes = byRows.xw + r.z * vec2(-turned.y - r.w * turned.x, turned.z - r.w * turned.w) + carried;
  return vec4(twoSum(block.x, changes.x), twoSum(block.w, changes.y)).xzyw;
}

// A rotation less the identity, row by row.
fn departure(r: vec2f) -> vec4f { return r.x * vec4(-r.y, -1.0, 1.0, -r.y); }

// The two players of a match in a round of a tournament. In `players - 1` rounds each meets all the others.
fn matched(players: u32, round: u32, game: u32) -> vec2u {
  let last = players - 1u;
  let both = vec2(round + game, round + last - game);
  return select(select(both, both - last, both >= vec2(last)), vec2(round, last), game == 0u);
}
