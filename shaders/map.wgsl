// Writes a fused expression. Each thread takes a few quads (four neighbouring elements), a workgroup apart, so
// that neighbouring threads touch neighbouring memory. If it HOLDS values that are the same in every row, its quads are
// whole rows apart.
//
// Generated: store(position), which computes and writes the quad at that position, and hold(position).

fn run(group: u32, lane: u32) {
  if (HOLDS) {
    let thread = group * WORKGROUP_SIZE + lane;
    let first = thread + (thread / u.gap) * u.gap * (QUADS - 1u);
    let end = min(first + QUADS * u.gap, u.lastQuad + 1u);
    hold(min(first, u.lastQuad) * 4u);
    for (var quad = first; quad < end; quad += u.gap) { store(quad * 4u); }
  } else {
    let first = group * WORKGROUP_SIZE * QUADS + lane;
    for (var k = 0u; k < QUADS; k++) {
      // Past the end a thread repeats the last quad, which is cheaper than a branch.
      store(min(first + k * WORKGROUP_SIZE, u.lastQuad) * 4u);
    }
  }
}
