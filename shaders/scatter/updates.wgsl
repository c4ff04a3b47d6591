// How threads take the updates of a scatter. A negative position drops its update.
//
// Generated: load(index), which gives a position (v0) and an update (v1), or if WIDTH is 4 a quad of them.
// From the schedule's file: put(position, update, index).

// Takes WIDTH updates from `first` on.
fn take(first: u32) {
  @if (QUADS) {
    let items = load(first);
    @unroll for (var k = 0u; k < QUAD; k++) {
      let item = array(items.x, items.y, items.z, items.w)[k];
      if ((first + k < u.count) & (item.v0 >= 0)) { put(u32(item.v0), item.v1, first + k); }
    }
  } else {
    let item = load(first);
    if (item.v0 >= 0) { put(u32(item.v0), item.v1, first); }
  }
}
