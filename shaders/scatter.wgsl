// Joins updates into an output that already holds values. A negative position drops its update.
//
// Generated: load(position), which gives four pairs of a position (v0) and an update (v1), and join(a, b).

fn joinAt(position: i32, update: Value) {
  if (NATIVE) {
    joinAtomically(position, update);
  } else {
    // WebGPU has no float atomics: compare and swap the bits until no other thread has come between.
    var seen = atomicLoad(&output[position]);
    loop {
      let wanted = bitcast<u32>(join(bitcast<Value>(seen), update));
      let swap = atomicCompareExchangeWeak(&output[position], seen, wanted);
      if (swap.exchanged) { break; }
      seen = swap.old_value;
    }
  }
}

fn run(group: u32, lane: u32) {
  let first = (group * WORKGROUP_SIZE + lane) * 4u;
  if (first >= u.count) { return; }
  let items = load(first);
  for (var k = 0u; k < QUAD; k++) {
    let item = array(items.x, items.y, items.z, items.w)[k];
    if ((first + k < u.count) & (item.v0 >= 0)) { joinAt(item.v0, item.v1); }
  }
}
