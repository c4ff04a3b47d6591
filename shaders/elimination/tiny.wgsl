// Matrices of up to 4 × 4 on a software adapter: a thread for each, in registers.

var<private> pivots: vec4f;

fn pivotAt(matrix: u32, k: u32) -> f32 { return entryOf(pivots, k); }

fn exchanged(m: Block, k: u32, other: u32) -> Block {
  var taken = array(m[0], m[0]);
  var rows = m;
  @unroll for (var i = 0u; i < QUAD; i++) { taken = array(select(taken[0], m[i], k == i), select(taken[1], m[i], other == i)); }
  @unroll for (var i = 0u; i < QUAD; i++) { rows[i] = select(select(m[i], taken[0], other == i), taken[1], k == i); }
  return rows;
}

fn run(group: u32, lane: u32) {
  let matrix = group * WORKGROUP_SIZE + lane;
  if (matrix >= u.count) { return; }
  var a: Block;
  var b: Block;
  @unroll for (var i = 0u; i < QUAD; i++) {
    @unroll for (var j = 0u; j < QUAD; j++) {
      a[i][j] = paddedCoefficient(matrix, i, j);
      b[i][j] = paddedRightSide(matrix, i, j);
    }
    // With nothing to solve for, `b` follows the rows' origins.
    @if (SPLITS) { b[i].x = f32(i); }
  }
  var signs = vec4(1.0);
  @if (PIVOTS) {
    @unroll for (var k = 0u; k < QUAD; k++) {
      let other = select(k, bestPivot(vec2(0u, k), a, 0u, k).y, k < u.steps);
      signs[k] = select(-1.0, 1.0, other == k);
      a = exchanged(a, k, other);
      b = exchanged(b, k, other);
      a = eliminated(a, 0u, k, a[k]);
    }
    @if (SOLVES) { b = solveUnitLower(a, b); }
  }
  @if (SYMMETRIC) { a = choleskyOf(a); }
  pivots = signs * vec4(a[0].x, a[1].y, a[2].z, a[3].w);
  finishMatrix(matrix);
  @if (SOLVES) {
    @if (BACKWARD) { a = solveUpper(a, b); } else { a = solveLower(a, b); }
  }
  @if (!MULTIPLIES) {
    @unroll for (var i = 0u; i < QUAD; i++) {
      @unroll for (var j = 0u; j < QUAD; j++) {
        if ((i < u.rows) & (j < u.results)) { writeEntry(matrix, i, j, a[i][j], u32(b[i].x)); }
      }
    }
  }
}
