// Writes a fused expression. A thread takes a few quads (four neighbouring elements), a gap apart, so that neighbouring
// threads touch neighbouring memory. The gap is a workgroup, unless the thread HOLDS values that are the same in every
// row. Then it is whole rows, and the thread goes on for several rounds.
//
// Generated: store(position), which computes and writes the quad at that position, and hold(position).

fn storeQuads(first: u32, gap: u32, end: u32) {
  for (var k = 0u; k < QUADS; k++) {
    // Past the end a thread repeats a quad, which is cheaper than a branch.
    let quad = first + k * gap;
    store(select(first, quad, i32(quad) < i32(end)) * 4u);
  }
}

fn run(group: u32, lane: u32) {
  if (HOLDS) {
    let thread = group * WORKGROUP_SIZE + lane;
    let start = thread + (thread / u.gap) * (u.span - u.gap);
    let end = min(start + u.span, u.quads);
    var first = min(start, u.quads - 1u);
    hold(first * 4u);
    // With its test at the top, a software adapter would run the body once more for nothing.
    loop {
      storeQuads(first, u.gap, end);
      continuing {
        first += QUADS * u.gap;
        break if first >= end;
      }
    }
  } else {
    storeQuads(min(group * WORKGROUP_SIZE * QUADS + lane, u.quads - 1u), WORKGROUP_SIZE, u.quads);
  }
}
