// Eigenvalues or singular values of matrices of up to SIDE rows, each by one thread from start to end.

// A copy of what is held, which may be indexed by variables.
var<private> listed: array<f32, SETS * SIDE * SIDE>;

fn element(matrix: u32, s: u32, row: u32, column: u32) -> f32 { return listed[(s * SIDE + row) * SIDE + column]; }

fn run(group: u32, lane: u32) {
  let matrix = taskOf(group, lane);
  stageInputs(group, lane);
  var bits = 0;
  for (var i = 0u; i < SIDE * SIDE; i++) {
    let x = entry(matrix, i / SIDE, i % SIDE);
    listed[i] = x;
    bits = max(bits, magnitudeBits(x));
  }
  let exponent = u32(bits) >> 23u;
  @unroll for (var row = 0u; row < SIDE; row++) {
    @unroll for (var column = 0u; column < SIDE; column++) {
      held[0][row][column] = normalized(listed[row * SIDE + column], exponent);
    }
  }
  sweepAll();
  @unroll for (var s = 0u; s < SETS; s++) {
    @unroll for (var row = 0u; row < SIDE; row++) {
      @unroll for (var column = 0u; column < SIDE; column++) {
        listed[(s * SIDE + row) * SIDE + column] = held[s][row][column] + f32((s > 0u) & (row == column));
      }
    }
  }
  for (var i = 0u; i < select(0u, u.rows, matrix < u.count); i++) { writeResults(matrix, i, exponent); }
  flush(group, lane, 0u, u.rows);
  for (var s = 1u; s < SETS; s++) { flush(group, lane, u.rows + (s - 1u) * u.rows * u.rows, u.rows * u.rows); }
}
