// Householder QR of matrices of up to 4 × 4, each in the registers of one thread.
//
// Generated: load(matrix, row, column), which gives a quad, and write(position, value).

const PLACES = vec4(0u, 1u, 2u, 3u);

// Writes the first rows and columns of `m`.
fn writeMatrix(start: u32, m: mat4x4f, rows: u32, columns: u32) {
  @unroll for (var row = 0u; row < QUAD; row++) {
    @unroll for (var column = 0u; column < QUAD; column++) {
      if ((row < rows) & (column < columns)) { write(start + row * columns + column, m[column][row]); }
    }
  }
}

fn run(group: u32, lane: u32) {
  let matrix = taskOf(group, lane);
  if (matrix >= u.tasks) { return; }
  var a: mat4x4f;
  var q: mat4x4f;
  @unroll for (var row = 0u; row < QUAD; row++) {
    a[row] = select(vec4f(), load(matrix, min(row, u.rows - 1u), 0u), PLACES < vec4(select(0u, u.columns, row < u.rows)));
    q[row][row] = 1.0;
  }
  a = transpose(a);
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
  writeMatrix(matrix * u.rows * u.width, q, u.rows, u.width);
  writeMatrix(u.tasks * u.rows * u.width + matrix * u.steps * u.columns, a, u.steps, u.columns);
}
