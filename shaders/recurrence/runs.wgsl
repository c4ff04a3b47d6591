// The schedule for a software adapter: a thread takes one column through one run.

fn run(group: u32, lane: u32) {
  let thread = group * WORKGROUP_SIZE + lane;
  let number = thread / u.columns;
  let row = number / u.runs;
  if (row >= u.rows) { return; }
  let index = number - row * u.runs;
  let column = u.firstColumn + thread - number * u.columns;
  var y: array<vec2f, SIZE>;
  @unroll for (var i = 0u; i < SIZE; i++) { y[i] = entering(row, index, column, i); }
  for (var step = index * u.runLength; step < min((index + 1u) * u.runLength, u.length); step++) {
    let before = y;
    @unroll for (var i = 0u; i < SIZE; i++) {
      var sum = select(vec2(0.0), vectorAt(row, step, i), column == SIZE);
      @unroll for (var j = 0u; j < SIZE; j++) { sum = addProduct(sum, matrixAt(row, step, i, j), before[j]); }
      y[i] = normalised(sum);
    }
    if (u.summarises == 0u) {
      @unroll for (var i = 0u; i < SIZE; i++) { putState(row, step, i, y[i]); }
    }
  }
  if (u.summarises != 0u) {
    @unroll for (var i = 0u; i < SIZE; i++) { putSummary(row, index, column, i, y[i]); }
  }
}
