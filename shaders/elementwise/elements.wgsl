// Writes a fused expression one element at a time, for hardware where its quads would not be aligned in memory. A thread takes a few
// elements, a workgroup apart.
//
// Generated: store(position), which computes and writes the element at that position.

fn run(group: u32, lane: u32) {
  @unroll for (var k = 0u; k < ELEMENTS; k++) {
    let position = (group * ELEMENTS + k) * WORKGROUP_SIZE + lane;
    if (position < u.size) { store(position); }
  }
}
