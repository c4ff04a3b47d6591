// What every schedule of an elimination starts from and ends with.
//
// Generated: coefficient(matrix, row, column) and rightSide(matrix, row, column). The schedule gives pivotAt(matrix, step): an entry of the
// finished diagonal, with its sign flipped for an exchange of rows.

// The matrices go on as the identity, and their right-hand sides as zeros.
fn paddedCoefficient(matrix: u32, row: u32, column: u32) -> f32 {
  let value = coefficient(matrix, min(row, u.rows - 1u), min(column, u.columns - 1u));
  return select(f32(row == column), value, (row < u.rows) & (column < u.columns));
}

fn paddedRightSide(matrix: u32, row: u32, column: u32) -> f32 {
  @if (SOLVES) {
    let value = rightSide(matrix, min(row, u.rows - 1u), min(column, u.sides - 1u));
    return select(0.0, value, (row < u.rows) & (column < u.sides));
  } else {
    return 0.0;
  }
}

// Takes one of the `rows × results` entries of a solution or of the packed factors. Its row was the input's row `origin`.
fn writeEntry(matrix: u32, row: u32, column: u32, value: f32, origin: u32) {
  let line = matrix * u.rows + row;
  @if (SPLITS) {
    if (column < u.rows) { output[(line - row + origin) * u.rows + column] = bitcast<u32>(f32(column == row)); }
    if (column < u.steps) { output1[line * u.steps + column] = bitcast<u32>(select(f32(column == row), value, column < row)); }
    if ((row < u.steps) & (column < u.columns)) {
      output2[(matrix * u.steps + row) * u.columns + column] = bitcast<u32>(select(value, 0.0, column < row));
    }
  } else {
    output[line * u.results + column] = bitcast<u32>(select(value, 0.0, SYMMETRIC & (column > row)));
  }
}

fn writeDeterminant(matrix: u32) {
  var product = scaled(1.0);
  for (var k = 0u; k < u.steps; k++) { product = scaledProduct(product, scaled(pivotAt(matrix, k))); }
  let size = abs(product.significand);
  let vanishes = isSubnormal(size);
  output[matrix] = bitcast<u32>(select(unscaled(product), 0.0, vanishes));
  output1[matrix] = bitcast<u32>(keepNan(size, select(timesSign(1.0, product.significand), 0.0, vanishes)));
  output2[matrix] = bitcast<u32>(logOf(select(size, 0.0, vanishes)) + product.exponent * 0.693147181);
}

// A subnormal pivot counts as zero, as a GPU may flush it. The largest flag wins, and is that of the first matrix.
fn checkPivots(matrix: u32) {
  var fails = false;
  for (var k = 0u; k < u.steps; k++) {
    let pivot = pivotAt(matrix, k);
    fails |= isSubnormal(pivot) | (SYMMETRIC & isNegative(pivot) & !isNan(pivot));
  }
  badIndex0 = max(badIndex0, select(0u, u.count - matrix, fails));
}

fn finishMatrix(matrix: u32) {
  @if (CHECKS) { checkPivots(matrix); }
  @if (MULTIPLIES) { writeDeterminant(matrix); }
}

// Below a pivot of zero there are only zeros, which stay.
fn multiplier(entry: f32, pivot: f32) -> f32 { return divide(entry, select(pivot, 1.0, isSubnormal(pivot))); }
