// Folds the entries between neighbouring splits, in a fixed order, however unevenly they are spread over the rows.
//
// First, each aligned block of FAN_IN entries that lies inside one row is folded, then blocks of those blocks, and so
// on. A row then folds only its loose ends at each level. So no thread takes more than 2 × FAN_IN steps a level, and a
// row with most of the entries is shared among many threads.
//
// Generated: split(row), load(entry, column), store(row, column, total), join(a, b) and neutral(). If WIDE a Total
// is QUADS times four columns. `scratch` holds the blocks' totals, level after level.

fn joinTotals(a: Total, b: Total) -> Total {
  @if (WIDE) {
    var total: Total;
    @unroll for (var k = 0u; k < QUADS; k++) {
      total[k] = vec4(join(a[k].x, b[k].x), join(a[k].y, b[k].y), join(a[k].z, b[k].z), join(a[k].w, b[k].w));
    }
    return total;
  } else {
    return join(a, b);
  }
}

fn noTotal() -> Total {
  @if (WIDE) {
    var total: Total;
    @unroll for (var k = 0u; k < QUADS; k++) { total[k] = vec4(neutral()); }
    return total;
  } else {
    return neutral();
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

fn foldEntries(ends: Ends, slot: u32) -> Total {
  var total = noTotal();
  for (var i = ends.start; i < ends.end - ends.gap; i++) {
    total = joinTotals(total, load(select(i, i + ends.gap, i >= ends.gapStart), slot * QUADS * 4u));
  }
  return total;
}

fn foldBlocks(ends: Ends, levelStart: u32, slot: u32) -> Total {
  var total = noTotal();
  for (var i = ends.start; i < ends.end - ends.gap; i++) {
    total = joinTotals(total, scratch[(levelStart + select(i, i + ends.gap, i >= ends.gapStart)) * u.slots + slot]);
  }
  return total;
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

fn run(group: u32, lane: u32) {
  let thread = group * WORKGROUP_SIZE + lane;
  if (thread >= u.count * u.slots) { return; }
  let item = thread / u.slots;
  let slot = thread - item * u.slots;
  if (u.level == 0u) {
    var ends = endsOf(splitAt(item), splitAt(item + 1u));
    var total = foldEntries(ends, slot);
    var levelStart = 0u;
    for (var count = u.entries / FAN_IN; ends.gap != 0u; count /= FAN_IN) {
      ends = blocksIn(ends);
      total = joinTotals(total, foldBlocks(ends, levelStart, slot));
      levelStart += count;
    }
    @if (WIDE) {
      @unroll for (var k = 0u; k < QUADS; k++) { store(item, (slot * QUADS + k) * 4u, total[k]); }
    } else {
      store(item, 0u, total);
    }
  } else {
    let block = Ends(item * FAN_IN, (item + 1u) * FAN_IN, 0u, 0u);
    let cell = u.destination * u.slots + thread;
    if (u.level > 1u) {
      scratch[cell] = foldBlocks(block, u.source, slot);
    } else if (endOfRowWith(block.start) >= block.end) {
      scratch[cell] = foldEntries(block, slot);
    }
  }
}
