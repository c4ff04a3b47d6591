// The ends of block Jacobi. If it LOADS, a thread takes a quad of columns: in one pass to measure it, and in the next to scale it.
// Else a thread writes one value and its vectors.

fn exponentOf(matrix: u32, quads: u32) -> u32 {
  var exponent = 0.0;
  for (var quad = 0u; quad < quads; quad++) { exponent = max(exponent, scratch[rotationsAt(matrix, u.pairs) + quad].x); }
  return u32(exponent);
}

fn run(group: u32, lane: u32) {
  let task = taskOf(group, lane);
  if (task >= u.tasks) { return; }
  @if (LOADS) {
    let matrix = task / quadsInRow();
    let quad = task % quadsInRow();
    let columns = 4u * quad + vec4(0u, 1u, 2u, 3u);
    let exponent = exponentOf(matrix, u.scales * quadsInRow());
    var exponents = vec4u();
    for (var row = 0u; row < u.pairs * SIDE; row++) {
      let at = row * quadsInRow() + quad;
      var values: vec4f;
      @unroll for (var k = 0u; k < QUAD; k++) { values[k] = entry(matrix, row, columns[k]); }
      exponents = max(exponents, exponentsOf(values));
      if (u.scales == 0u) { continue; }
      @unroll for (var k = 0u; k < QUAD; k++) { values[k] = normalized(values[k], exponent); }
      @unroll for (var s = 0u; s < SETS; s++) { scratch[setAt(matrix, s) + at] = select(vec4f(columns == vec4(row)), values, s == 0u); }
    }
    scratch[rotationsAt(matrix, u.pairs) + quadsInRow() + quad] = vec4f();
    if (u.scales == 0u) { scratch[rotationsAt(matrix, u.pairs) + quad] = vec4(f32(largestOf(exponents))); }
  } else {
    let matrix = task / u.rows;
    writeResults(matrix, task % u.rows, exponentOf(matrix, quadsInRow()));
  }
}
