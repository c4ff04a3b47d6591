// Many updates for few positions, on hardware. Each workgroup joins its share of them in cells of its own, and then passes those on
// to the cells in `scratch`. A second pass joins these with the output.

var<workgroup> bins: array<atomic<u32>, BIN_WORDS>;
var<private> passesOn: bool;

fn raiseWord(word: u32, key: u32) { if (passesOn) { atomicMax(&scratch[word], key); } else { atomicMax(&bins[word], key); } }
fn markWord(word: u32, bits: u32) { if (passesOn) { atomicOr(&scratch[word], bits); } else { atomicOr(&bins[word], bits); } }

fn addToWord(word: u32, amount: u32) -> u32 {
  if (passesOn) { return atomicAdd(&scratch[word], amount); }
  return atomicAdd(&bins[word], amount);
}

fn put(position: u32, update: Value, index: u32) { accumulate(position * WORDS, update); }

fn passOn(word: u32, held: u32) {
  let digit = word % WORDS;
  @if (!SUM) {
    raiseWord(word, held);
  } else {
    @if (FLOAT) {
      if (digit == 0u) { markWord(word, held); } else { addToDigits(word - digit, digit - 1u, i32(held), 0); }
    } else {
      _ = addToWord(word, held);
    }
  }
}

fn run(group: u32, lane: u32) {
  if (u.joinsBins != 0u) {
    let position = group * WORKGROUP_SIZE + lane;
    if (position < u.size) { applyCell(position * WORDS, position); }
    return;
  }
  for (var word = lane; word < u.size * WORDS; word += WORKGROUP_SIZE) { atomicStore(&bins[word], 0u); }
  workgroupBarrier();
  for (var index = group * u.run + lane; index < min((group + 1u) * u.run, u.count); index += WORKGROUP_SIZE) { take(index); }
  workgroupBarrier();
  passesOn = true;
  for (var word = lane; word < u.size * WORDS; word += WORKGROUP_SIZE) {
    let held = atomicLoad(&bins[word]);
    if (held != 0u) { passOn(word, held); }
  }
}
