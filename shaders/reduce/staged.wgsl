// Many short reductions. A workgroup copies whole blocks of [length, columns] into its memory in the order that they lie
// in, and then a thread folds each output from there.
//
// Generated: skew(position), load(position), which gives a quad if QUADS, and store(output, value).
// From a file in reducers/: Total, lift(value, step), combine(a, b), finish(total).

var<workgroup> tile: array<Value, TILE + TILE / 32u>;

// A spare word in every 32 puts rows of any length into different banks.
fn padded(i: u32) -> u32 { return i + (i >> 5u); }

fn stage(start: u32, count: u32, lane: u32) {
  @if (QUADS) {
    let early = u32(skew(start)) & 127u;
    for (var at = 4u * lane; at < early + count; at += 4u * WORKGROUP_SIZE) {
      if (at + 4u > early) {
        let values = load(start + at - early);
        @unroll for (var k = 0u; k < QUAD; k++) {
          if (at + k - early < count) { tile[padded(at + k - early)] = values[k]; }
        }
      }
    }
  } else {
    let early = u32(skew(start)) & 31u;
    for (var at = lane; at < early + count; at += WORKGROUP_SIZE) {
      if (at >= early) { tile[padded(at - early)] = load(start + at - early); }
    }
  }
}

fn run(group: u32, lane: u32) {
  let first = group * u.perGroup;
  if (first >= u.blocks) { return; }
  let outputs = min(u.perGroup, u.blocks - first) * u.columns;
  stage(first * u.columns * u.length, outputs * u.length, lane);
  workgroupBarrier();
  for (var i = lane; i < outputs; i += WORKGROUP_SIZE) {
    let start = i + (i / u.columns) * (u.length - 1u) * u.columns;
    var total = lift(neutral(), 0x7fffffffu);
    for (var step = 0u; step < u.length; step++) { total = combine(total, lift(tile[padded(start + step * u.columns)], step)); }
    store(first * u.columns + i, finish(total));
  }
}
