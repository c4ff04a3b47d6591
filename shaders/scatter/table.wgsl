// Updates for any positions, by way of cells in `scratch`. If it SETS, a cell is the index of the last update, which then writes.
//
// There is a cell for each position from `u.first` to before `u.end`. Where that would dwarf the updates, the cells are those of a hash
// table of `u.slots` positions, which lie before them. It needs no compare-and-swap: a slot keeps the highest position that it is offered,
// and the other moves on.

const INSERT = 0u;
const MEASURE = 1u;
const ACCUMULATE = 2u;
const APPLY = 3u;

fn raiseWord(word: u32, key: u32) { atomicMax(&scratch[word], key); }
fn markWord(word: u32, bits: u32) { atomicOr(&scratch[word], bits); }
fn addToWord(word: u32, amount: u32) -> u32 { return atomicAdd(&scratch[word], amount); }
fn wordAt(word: u32) -> u32 { return atomicLoad(&scratch[word]); }

fn slotOf(position: u32) -> u32 {
  var key = position + 1u;
  let mixed = key * 0x9e3779b1u;
  var slot = (mixed ^ (mixed >> 15u)) & (u.slots - 1u);
  for (var tries = 0u; tries < u.slots; tries++) {
    let found = atomicMax(&scratch[slot], select(0u, key, u.phase == INSERT));
    if ((found == key) | (found == 0u)) { break; }
    key = select(key, min(key, found), u.phase == INSERT);
    slot = (slot + 1u) & (u.slots - 1u);
  }
  return slot;
}

fn put(position: u32, update: Value, index: u32) {
  if ((position < u.first) | (position >= u.end)) { return; }
  var cell = (position - u.first) * WORDS;
  @if (HASHED) {
    cell = u.slots + slotOf(position) * WORDS;
    if (u.phase == INSERT) { return; }
  }
  @if (SETS) {
    if (u.phase == ACCUMULATE) { raiseWord(cell, index); } else if (wordAt(cell) == index) { write(position, update); }
  } else {
    @if (WINDOWED) {
      if (u.phase == MEASURE) {
        raiseWord(cell, exponentOf(update));
        return;
      }
    }
    accumulate(cell, update);
  }
}

fn run(group: u32, lane: u32) {
  let thread = group * WORKGROUP_SIZE + lane;
  @if (!SETS) {
    if (u.phase == APPLY) {
      if (thread >= select(u.end - u.first, u.slots, HASHED)) { return; }
      let cell = u.slots + thread * WORDS;
      @if (HASHED) { applyCell(cell, wordAt(thread) - 1u); } else { applyCell(cell, u.first + thread); }
      // The next slice of the positions uses the same cells.
      if (u.end < u.size) {
        @unroll for (var k = 0u; k < WORDS; k++) { atomicStore(&scratch[cell + k], 0u); }
      }
      return;
    }
  }
  if (thread * WIDTH < u.count) { take(thread * WIDTH); }
}
