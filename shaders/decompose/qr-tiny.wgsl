// Householder QR of matrices of up to 4 × 4, each in the registers of one thread.

const PLACES = vec4(0u, 1u, 2u, 3u);

// Writes the first rows and columns of `m`.
fn putMatrix(matrix: u32, before: u32, m: mat4x4f, rows: u32, columns: u32) {
  @unroll for (var row = 0u; row < QUAD; row++) {
    @unroll for (var column = 0u; column < QUAD; column++) {
      if ((row < rows) & (column < columns)) { put(matrix, before, rows * columns, row * columns + column, m[column][row]); }
    }
  }
}

fn run(group: u32, lane: u32) {
  let matrix = taskOf(group, lane);
  stageInputs(group, lane);
  var a: mat4x4f;
  var q: mat4x4f;
  @unroll for (var row = 0u; row < QUAD; row++) {
    @unroll for (var column = 0u; column < QUAD; column++) { a[column][row] = input(matrix, row, column); }
    q[row][row] = 1.0;
  }
  @unroll for (var j = 0u; j < QUAD; j++) {
    let column = select(a[j], vec4f(), PLACES < vec4(j));
    let exponent = largestOf(exponentsOf(column));
    let x = column * reciprocalAt(exponent);
    let h = reflectorFor(x[j], dot(x, x));
    let v = select(x * h.factor, vec4(1.0), PLACES == vec4(j));
    let turned = h.tau * (q * v);
    a[j] = select(select(a[j], vec4f(), PLACES > vec4(j)), vec4(h.beta * powerAt(exponent)), PLACES == vec4(j));
    @unroll for (var k = 0u; k < QUAD; k++) {
      if (k > j) { a[k] -= h.tau * dot(v, a[k]) * v; }
      q[k] -= v[k] * turned;
    }
  }
  if (matrix < u.count) {
    putMatrix(matrix, 0u, q, u.rows, u.width);
    putMatrix(matrix, u.rows * u.width, a, u.steps, u.columns);
  }
  flush(group, lane, 0u, u.rows * u.width);
  flush(group, lane, u.rows * u.width, u.steps * u.columns);
}
