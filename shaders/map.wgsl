// Writes a fused expression. Each thread takes a few quads (four neighbouring elements), a workgroup apart, so
// that neighbouring threads touch neighbouring memory.
//
// Generated: store(position), which computes and writes the quad at that position.

fn run(group: u32, lane: u32) {
  let first = group * WORKGROUP_SIZE * QUADS + lane;
  for (var k = 0u; k < QUADS; k++) {
    // Past the end a thread repeats the last quad, which is cheaper than a branch.
    store(min(first + k * WORKGROUP_SIZE, u.lastQuad) * 4u);
  }
}
