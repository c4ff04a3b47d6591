// The first few of each row's order, on a software adapter. A thread keeps the best of its row so far in a heap in `scratch`, with the
// worst of them on top, so that most values take one comparison.
//
// Generated: load(row, step), which gives a key (v0) and a value (v1), and store(row, step, value).

// An entry is a key, a step and a value. The step keeps equal keys in their order.
fn isAfter(a: vec3u, b: vec3u) -> bool { return (a.x > b.x) | ((a.x == b.x) & (a.y > b.y)); }

// Puts `entry` in the place of the top.
fn sink(heap: u32, size: u32, entry: vec3u) {
  var at = 0u;
  for (var child = 1u; child < size; child = 2u * at + 1u) {
    let left = scratch[heap + child];
    let right = scratch[heap + min(child + 1u, size - 1u)];
    let takesRight = isAfter(right, left);
    let later = select(left, right, takesRight);
    if (!isAfter(later, entry)) { break; }
    scratch[heap + at] = later;
    at = child + u32(takesRight);
  }
  scratch[heap + at] = entry;
}

fn run(group: u32, lane: u32) {
  let row = group * WORKGROUP_SIZE + lane;
  if (row >= u.rows) { return; }
  let heap = row * u.kept;
  for (var i = 0u; i < u.kept; i++) { scratch[heap + i] = vec3(0xffffffffu); }
  var step = 0u;
  var size = u.kept;
  // One loop fills the heap and then empties it, so that `sink` is compiled once.
  while (size > 0u) {
    let worst = scratch[heap];
    var entry: vec3u;
    if (step < u.length) {
      // A loop of its own, as a software adapter would go through `sink` at every step.
      loop {
        let item = load(row, step);
        entry = vec3(item.v0, step, bitcast<u32>(item.v1));
        step++;
        continuing { break if isAfter(worst, entry) | (step >= u.length); }
      }
    } else {
      size--;
      store(row, size, bitcast<Value>(worst.z));
      entry = scratch[heap + size];
    }
    if (isAfter(worst, entry)) { sink(heap, size, entry); }
  }
}
