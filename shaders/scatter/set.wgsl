// Overwrites. Unless the positions are DISTINCT it takes two passes: every update claims its position, the highest
// index winning, and then the winners write.
//
// The claims are in `scratch`: one word for each position, or, where that would dwarf the write, a hash table of
// `slots` positions followed by their claims.

fn claimOf(position: u32) -> u32 {
  if (u.slots == 0u) { return position; }
  let mixed = position * 0x9e3779b1u;
  var slot = (mixed ^ (mixed >> 15u)) & (u.slots - 1u);
  loop {
    let swap = atomicCompareExchangeWeak(&scratch[slot], 0u, position + 1u);
    if (swap.exchanged | (swap.old_value == position + 1u)) { break; }
    // A weak exchange may fail on an empty slot, which is then tried again.
    slot = (slot + u32(swap.old_value != 0u)) & (u.slots - 1u);
  }
  return u.slots + slot;
}

fn put(position: i32, update: Value, index: u32) {
  @if (DISTINCT) {
    write(u32(position), update);
  } else {
    let claim = claimOf(u32(position));
    if (u.claims != 0u) {
      atomicMax(&scratch[claim], index);
    } else if (atomicLoad(&scratch[claim]) == index) {
      write(u32(position), update);
    }
  }
}
