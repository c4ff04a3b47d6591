// Binary search, for four needles at once. Every thread takes the same number of steps, so none waits for another.
//
// Generated: key(row, position), load(row, needle) and store(row, needle, counts).

fn run(group: u32, lane: u32) {
  let thread = group * WORKGROUP_SIZE + lane;
  if (thread >= u.rows * u.quads) { return; }
  let row = thread / u.quads;
  let first = (thread - row * u.quads) * 4u;
  let needles = load(row, first);
  var passed = vec4(0u);
  for (var leap = u.firstLeap; leap != 0u; leap >>= 1u) {
    let reached = min(passed + leap, vec4(u.length));
    let at = reached - 1u;
    let keys = vec4(key(row, at.x), key(row, at.y), key(row, at.z), key(row, at.w));
    @if (RIGHT) {
      passed = select(passed, reached, keys <= needles);
    } else {
      passed = select(passed, reached, keys < needles);
    }
  }
  store(row, first, vec4i(passed));
}
