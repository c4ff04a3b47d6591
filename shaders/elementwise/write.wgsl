// Writes a fused expression, in pieces of WIDTH neighbouring elements. A thread takes a few pieces, a gap apart, so that
// neighbouring threads touch neighbouring memory. The gap is a workgroup, unless the thread HOLDS values that are the
// same in every row. Then it is whole rows, and the thread LOOPS for several rounds. It also does where its pieces are not written out.
//
// Generated: store(position), which computes and writes the piece at that position, and hold(position).

fn storePieces(first: u32, gap: u32, end: u32) {
  @unroll for (var k = 0u; k < PIECES; k++) {
    let piece = first + k * gap;
    @if (REPEATS) {
      // Past the end a thread repeats its own first piece, which is cheaper than a branch.
      store(select(first, piece, i32(piece) < i32(end)) * WIDTH);
    } else {
      if (piece < end) { store(piece * WIDTH); }
    }
  }
}

fn run(group: u32, lane: u32) {
  @if (LOOPS) {
    let thread = group * WORKGROUP_SIZE + lane;
    let start = thread + (thread / u.gap) * (u.span - u.gap);
    let end = min(start + u.span, u.pieces);
    if (start >= end) { return; }
    var first = start;
    @if (HOLDS) { hold(first * WIDTH); }
    // With its test at the top, a software adapter would run the body once more for nothing.
    loop {
      storePieces(first, u.gap, end);
      continuing {
        first += PIECES * u.gap;
        break if first >= end;
      }
    }
  } else {
    let first = group * WORKGROUP_SIZE * PIECES + lane;
    if (first >= u.pieces) { return; }
    storePieces(first, WORKGROUP_SIZE, u.pieces);
  }
}
