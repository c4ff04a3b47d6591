// Writes the values of a matrix that has been made diagonal, and its vectors, in order and with their signs.
//
// Needs element(matrix, set, row, column), where set 0 is the matrix and the rows of the others are the vectors.
// Generated: fail(code), which does nothing for 0.

struct Place {
  rank: u32,
  // Of its left and its right vector.
  signs: vec2f,
}

fn valueAt(matrix: u32, i: u32) -> f32 {
  let value = element(matrix, 0u, i, i);
  return select(abs(value), value, SYMMETRIC);
}

// Writes one value, and returns where its vectors go. `exponent` is that by which the matrix was scaled.
fn writeValue(matrix: u32, i: u32, exponent: u32) -> Place {
  const LAST = SETS - 1u;
  let own = valueAt(matrix, i);
  var rank = 0u;
  // Of the values, of the rest of the row, and of the vector.
  var largest = vec3f();
  for (var j = 0u; j < u.rows; j++) {
    let other = valueAt(matrix, j);
    rank += u32(select((other < own) == SYMMETRIC, j < i, other == own));
    largest = max(largest, abs(vec3(other, select(element(matrix, 0u, i, j), 0.0, j == i), element(matrix, LAST, i, j))));
  }
  fail(select(0u, u.count - matrix, (exponent == 255u) | (largest.y > largest.x * 0x1p-20f)));
  put(matrix, 0u, u.rows, rank, own * powerAt(exponent));
  var leader = 0.0;
  for (var j = select(0u, u.rows, SETS > 1u); j > 0u; j--) {
    let x = element(matrix, LAST, i, j - 1u);
    leader = select(leader, x, abs(x) >= largest.z * (1.0 - 1.0 / f32(TIES)));
  }
  let flip = select(1.0, -1.0, leader < 0.0);
  return Place(rank, vec2(select(flip, -flip, !SYMMETRIC & (element(matrix, 0u, i, i) < 0.0)), flip));
}

// Writes element j of vector i: in a column of the first set, or in a row of the second.
fn writeElement(matrix: u32, s: u32, i: u32, j: u32, place: Place) {
  let size = u.rows * u.rows;
  let at = select(j * u.rows + place.rank, place.rank * u.rows + j, s == 2u);
  put(matrix, u.rows + (s - 1u) * size, size, at, select(place.signs.x, place.signs.y, s == 2u) * element(matrix, s, i, j));
}

fn writeResults(matrix: u32, i: u32, exponent: u32) {
  let place = writeValue(matrix, i, exponent);
  for (var k = 0u; k < (SETS - 1u) * u.rows; k++) {
    let isSecond = u32(k >= u.rows);
    writeElement(matrix, 1u + isSecond, i, k - isSecond * u.rows, place);
  }
}

// Of a symmetric matrix only the lower triangle is read.
fn entry(matrix: u32, row: u32, column: u32) -> f32 {
  let at = select(vec2(row, column), vec2(column, row), SYMMETRIC & (column > row));
  return input(matrix, at.x, at.y);
}
