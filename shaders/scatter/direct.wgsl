// Updates that go straight to the output: all by one thread, in order, if SERIAL; and else side by side, where they are
// distinct or an atomic joins them.
//
// Generated: apply(position, update).

fn put(position: u32, update: Value, index: u32) { apply(position, update); }

fn run(group: u32, lane: u32) {
  let first = (group * WORKGROUP_SIZE + lane) * WIDTH;
  @if (SERIAL) {
    for (var index = 0u; index < u.count; index += WIDTH) { take(index); }
  } else {
    if (first < u.count) { take(first); }
  }
}
