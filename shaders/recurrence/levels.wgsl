// The recurrence y = a y + b, by reduce-then-scan. A run of steps is one step of the level above, whose `a` and `b` are CELLS in
// `scratch`. Column `j` of that `a` is where the run takes a unit vector with no `b`, and column SIZE, its `b`, is where it takes zero.
// On the way down, each cell's `b` becomes its `y`. If `a` does not vary, a level has only one.
//
// Every number is the sum of two floats, since products of matrices lose far more digits than the plain loop does.
//
// Generated: matrix(row, step, i, j), vector(row, step, i), initial(row, i) and store(row, step, i, value).

fn matrixAt(row: u32, step: u32, i: u32, j: u32) -> vec2f {
  @if (CELLS) {
    return scratch[u.matrices + ((row * u.length + step) * u.varies * SIZE + i) * SIZE + j];
  } else {
    return vec2(matrix(row, step, i, j), 0.0);
  }
}

fn vectorAt(row: u32, step: u32, i: u32) -> vec2f {
  @if (CELLS) { return scratch[u.vectors + (row * u.length + step) * SIZE + i]; } else { return vec2(vector(row, step, i), 0.0); }
}

fn putState(row: u32, step: u32, i: u32, y: vec2f) {
  @if (CELLS) { scratch[u.vectors + (row * u.length + step) * SIZE + i] = y; } else { store(row, step, i, y.x); }
}

fn entering(row: u32, index: u32, column: u32, i: u32) -> vec2f {
  if (u.summarises != 0u) { return vec2(f32(i == column), 0.0); }
  if (index == 0u) { return vec2(initial(row, i), 0.0); }
  return scratch[u.vectorsAbove + (row * u.cells + index - 1u) * SIZE + i];
}

fn putSummary(row: u32, index: u32, column: u32, i: u32, y: vec2f) {
  let place = (row * u.cells + index) * SIZE + i;
  scratch[select(u.matricesAbove + place * SIZE + column, u.vectorsAbove + place, column == SIZE)] = y;
}

fn addProduct(sum: vec2f, a: vec2f, y: vec2f) -> vec2f {
  let product = twoProduct(a.x, y.x);
  let total = twoSum(sum.x, product.x);
  let next = vec2(total.x, sum.y + total.y + product.y + a.x * y.y + a.y * y.x);
  // A product of matrices may overflow where the loop, which is still at zero, does not.
  @if (CELLS) { return select(next, sum, isZero(y.x)); } else { return next; }
}

fn normalised(sum: vec2f) -> vec2f { return select(vec2(sum.x, 0.0), twoSum(sum.x, sum.y), isFinite(sum.y)); }
