// The first and the last pass of a blocked elimination, to and from its scratch space, which is bound as single floats here. A thread takes
// ROUNDS runs of RUN columns. The matrices are those after the first `skipped`.

fn cellOf(slot: u32, row: u32, column: u32) -> u32 { return 4u * (slot * u.size + row * u.across) + column; }

fn recordOf(slot: u32, row: u32, which: u32) -> u32 { return u32(scratch[cellOf(slot, row, 4u * (u.across - 1u) + which)]); }

fn pivotAt(matrix: u32, k: u32) -> f32 {
  let slot = matrix - u.skipped;
  return scratch[cellOf(slot, k, k)] * select(-1.0, 1.0, !PIVOTS | (recordOf(slot, k, 1u) == k));
}

fn copyIn(slot: u32, row: u32, column: u32) {
  var values: array<f32, RUN>;
  if (column < 4u * u.firstSide) {
    @unroll for (var i = 0u; i < RUN; i++) { values[i] = paddedCoefficient(u.skipped + slot, row, column + i); }
  } else if (column < 4u * (u.across - 1u)) {
    @unroll for (var i = 0u; i < RUN; i++) { values[i] = paddedRightSide(u.skipped + slot, row, column + i - 4u * u.firstSide); }
  } else {
    values[0] = f32(row);
  }
  @unroll for (var i = 0u; i < RUN; i++) { scratch[cellOf(slot, row, column + i)] = values[i]; }
}

fn copyOut(slot: u32, row: u32, column: u32) {
  var origin = 0u;
  @if (SPLITS) { origin = recordOf(slot, row, 0u); }
  @unroll for (var i = 0u; i < RUN; i++) {
    let at = select(min(column + i, u.columns - 1u), 4u * u.firstSide + column + i, SOLVES);
    if (column + i < u.results) { writeEntry(u.skipped + slot, row, column + i, scratch[cellOf(slot, row, at)], origin); }
  }
}

// Here `bottom` counts rows, and `right` columns. On the way out, a thread for each matrix comes after those that copy.
fn run(group: u32, lane: u32) {
  let thread = group * WORKGROUP_SIZE + lane;
  let runs = (u.right + RUN * ROUNDS - 1u) / (RUN * ROUNDS);
  let copying = u.slots * u.bottom * runs;
  if (thread < copying) {
    let line = thread / runs;
    let first = (thread - line * runs) * RUN * ROUNDS;
    let slot = line / u.bottom;
    for (var column = first; column < min(first + RUN * ROUNDS, u.right); column += RUN) {
      @if (ENTERS) { copyIn(slot, line - slot * u.bottom, column); } else { copyOut(slot, line - slot * u.bottom, column); }
    }
  }
  @if (!ENTERS) {
    if (thread - copying < u.slots) { finishMatrix(u.skipped + thread - copying); }
  }
}
