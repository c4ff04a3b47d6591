// Writes one value of a matrix that has been made diagonal, and its vectors, in their place in the order.
//
// Needs element(matrix, set, row, column), where set 0 is the matrix and the rows of the others are the vectors. Generated: write(position,
// value), and fail(code) unless it is 0.

fn valueAt(matrix: u32, i: u32) -> f32 {
  let value = element(matrix, 0u, i, i);
  return select(abs(value), value, SYMMETRIC);
}

// `exponent` is that by which the matrix was scaled.
fn writeResults(matrix: u32, i: u32, exponent: u32) {
  const LAST = SETS - 1u;
  let own = valueAt(matrix, i);
  var rank = 0u;
  // Of the values, of the rest of the row, and of the vector.
  var largest = vec3f();
  for (var j = 0u; j < u.side; j++) {
    let other = valueAt(matrix, j);
    rank += u32(select((other < own) == SYMMETRIC, j < i, other == own));
    largest = max(largest, abs(vec3(other, select(element(matrix, 0u, i, j), 0.0, j == i), element(matrix, LAST, i, j))));
  }
  fail(select(0u, u.count - matrix, (exponent == 255u) | (largest.y > largest.x * 0x1p-20f)));
  write(matrix * u.side + rank, own * powerAt(exponent));
  @if (HAS_VECTORS) {
    var leader = 0.0;
    for (var j = u.side; j > 0u; j--) {
      let x = element(matrix, LAST, i, j - 1u);
      leader = select(leader, x, abs(x) >= largest.z * (1.0 - 1.0 / f32(TIES)));
    }
    let flip = select(1.0, -1.0, leader < 0.0);
    let firstFlip = select(flip, -flip, !SYMMETRIC & (element(matrix, 0u, i, i) < 0.0));
    let start = (u.count + matrix * u.side) * u.side;
    for (var j = 0u; j < u.side; j++) {
      write(start + j * u.side + rank, firstFlip * element(matrix, 1u, i, j));
      @if (!SYMMETRIC) { write(start + (u.count * u.side + rank) * u.side + j, flip * element(matrix, 2u, i, j)); }
    }
  }
}

// An element of the input, with zeros around it. Of a symmetric matrix only the lower triangle is read.
fn entry(matrix: u32, row: u32, column: u32) -> f32 {
  let at = min(select(vec2(row, column), vec2(column, row), SYMMETRIC & (column > row)), vec2(u.side - 1u));
  return select(0.0, load(matrix, at.x, at.y), max(row, column) < u.side);
}
