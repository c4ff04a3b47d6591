// Writes updates into an output that already holds values. A negative position drops its update.
//
// Generated: load(index), which gives four pairs of a position (v0) and an update (v1).
// From a file in scatterers/: put(position, update, index).

fn run(group: u32, lane: u32) {
  let first = (group * WORKGROUP_SIZE + lane) * 4u;
  if (first >= u.count) { return; }
  let items = load(first);
  @unroll for (var k = 0u; k < QUAD; k++) {
    let item = array(items.x, items.y, items.z, items.w)[k];
    if ((first + k < u.count) & (item.v0 >= 0)) { put(item.v0, item.v1, first + k); }
  }
}
