// Folds the entries between neighbouring splits, in a fixed order, however unevenly they are spread over the rows.
//
// First, each aligned block of FAN_IN entries that lies inside one row is folded, then blocks of those blocks, and so
// on. A row then folds only its loose ends at each level, so one with most of the entries is shared among many threads.
//
// A thread takes WIDTH columns, a slot. With TEAMS, `u.down` threads take turns along each row or block, and join their totals by
// a tree in workgroup memory.
//
// Generated: split(row), load(entry, column) and store(row, column, value), both of quads if WIDE. `scratch` holds the blocks' Totals,
// level after level. From a file in reduce/reducers/: Total, lift(value, step), combine(a, b), finish(total).

alias Totals = array<Total, WIDTH>;

var<workgroup> shares: array<Totals, WORKGROUP_SIZE>;
var<workgroup> teamRanges: array<vec2u, WORKGROUP_SIZE / 2u>;
// Its turn in its team, and how many take turns.
var<private> turn: vec2u;

fn noTotals() -> Totals {
  var totals: Totals;
  @unroll for (var k = 0u; k < WIDTH; k++) { totals[k] = lift(neutral(), 0u); }
  return totals;
}

fn combineEach(a: Totals, b: Totals) -> Totals {
  var totals: Totals;
  @unroll for (var k = 0u; k < WIDTH; k++) { totals[k] = combine(a[k], b[k]); }
  return totals;
}

fn liftEntry(entry: u32, slot: u32) -> Totals {
  let values = load(entry, slot * WIDTH);
  var totals: Totals;
  @unroll for (var k = 0u; k < WIDTH; k++) {
    @if (WIDE) { totals[k] = lift(values[k / 4u][k % 4u], 0u); } else { totals[k] = lift(values, 0u); }
  }
  return totals;
}

fn storeTotals(row: u32, slot: u32, totals: Totals) {
  @if (WIDE) {
    @unroll for (var k = 0u; k < QUADS; k++) {
      let values = vec4(finish(totals[4u * k]), finish(totals[4u * k + 1u]), finish(totals[4u * k + 2u]), finish(totals[4u * k + 3u]));
      store(row, slot * WIDTH + 4u * k, values);
    }
  } else {
    store(row, slot, finish(totals[0]));
  }
}

// Items from `start` to `end`, less the whole blocks among them, which are `gap` items from `gapStart`.
struct Ends {
  start: u32,
  end: u32,
  gapStart: u32,
  gap: u32,
}

fn endsOf(start: u32, end: u32) -> Ends {
  let gapStart = (start + FAN_IN - 1u) & ~(FAN_IN - 1u);
  return Ends(start, end, gapStart, max(end & ~(FAN_IN - 1u), gapStart) - gapStart);
}

fn blocksIn(ends: Ends) -> Ends { return endsOf(ends.gapStart / FAN_IN, (ends.gapStart + ends.gap) / FAN_IN); }

fn foldEntries(ends: Ends, slot: u32) -> Totals {
  var totals = noTotals();
  // A team starts at a multiple of its size, and so where a line of memory does.
  for (var i = (ends.start & (0u - turn.y)) + turn.x; i < ends.end - ends.gap; i += turn.y) {
    let entry = liftEntry(max(select(i, i + ends.gap, i >= ends.gapStart), ends.start), slot);
    if (!TEAMS || i >= ends.start) { totals = combineEach(totals, entry); }
  }
  return totals;
}

fn foldBlocks(ends: Ends, levelStart: u32, slot: u32) -> Totals {
  var totals = noTotals();
  for (var i = ends.start + turn.x; i < ends.end - ends.gap; i += turn.y) {
    totals = combineEach(totals, scratch[(levelStart + select(i, i + ends.gap, i >= ends.gapStart)) * u.slots + slot]);
  }
  return totals;
}

// Splits that a failed check has spoilt must not make a loop run wild.
fn splitAt(row: u32) -> u32 { return min(u32(split(row)), u.entries); }

fn endOfRowWith(entry: u32) -> u32 {
  var row = 0u;
  for (var leap = u.firstLeap; leap != 0u; leap >>= 1u) {
    let reached = min(row + leap, u.rows - 1u);
    row = select(row, reached, splitAt(reached) <= entry);
  }
  return splitAt(row + 1u);
}

// The start and end of a row, or at a level above 0 of a block. A block of entries that no row will use is empty.
fn rangeOf(item: u32) -> vec2u {
  if (u.level == 0u) { return vec2(splitAt(item), splitAt(item + 1u)); }
  let range = vec2(item, item + 1u) * FAN_IN;
  if (u.level == 1u) { return select(range, vec2(0u), endOfRowWith(range.x) < range.y); }
  return range;
}

fn foldRange(range: vec2u, slot: u32) -> Totals {
  var ends = Ends(range.x, range.y, 0u, 0u);
  if (u.level > 1u) { return foldBlocks(ends, u.source, slot); }
  if (u.level == 0u) { ends = endsOf(range.x, range.y); }
  var totals = foldEntries(ends, slot);
  var levelStart = 0u;
  for (var count = u.entries / FAN_IN; ends.gap != 0u; count /= FAN_IN) {
    ends = blocksIn(ends);
    totals = combineEach(totals, foldBlocks(ends, levelStart, slot));
    levelStart += count;
  }
  return totals;
}

fn report(item: u32, slot: u32, totals: Totals) {
  if (u.level == 0u) { storeTotals(item, slot, totals); } else { scratch[(u.destination + item) * u.slots + slot] = totals; }
}

fn run(group: u32, lane: u32) {
  @if (TEAMS) {
    let size = u.across * u.down;
    let teams = WORKGROUP_SIZE / size;
    let slabs = (u.slots + u.across - 1u) / u.across;
    let tasks = min(teams, u.count * slabs - min(group * teams, u.count * slabs));
    // Neighbouring threads look up all the teams' ranges, and later report their totals.
    if (lane < tasks) { teamRanges[lane] = rangeOf((group * teams + lane) / slabs); }
    workgroupBarrier();
    let slot = ((group * teams + lane / size) % slabs) * u.across + lane % u.across;
    let isActive = (lane / size < tasks) & (slot < u.slots);
    turn = vec2((lane % size) / u.across, u.down);
    if (isActive) { shares[lane] = foldRange(teamRanges[lane / size], slot); }
    for (var half = u.down / 2u; half > 0u; half /= 2u) {
      workgroupBarrier();
      if (isActive & (turn.x < half)) { shares[lane] = combineEach(shares[lane], shares[lane + half * u.across]); }
    }
    workgroupBarrier();
    let done = group * teams + lane / u.across;
    let doneSlot = (done % slabs) * u.across + lane % u.across;
    if ((lane / u.across < tasks) & (doneSlot < u.slots)) { report(done / slabs, doneSlot, shares[(lane / u.across) * size + lane % u.across]); }
  } else {
    let thread = group * WORKGROUP_SIZE + lane;
    if (thread >= u.count * u.slots) { return; }
    let item = thread / u.slots;
    turn = vec2(0u, 1u);
    report(item, thread - item * u.slots, foldRange(rangeOf(item), thread - item * u.slots));
  }
}
