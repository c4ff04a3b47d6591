// Folds the window that ends at each step, on the runs of strips.wgsl. Nothing is ever taken out of a summary.
//
// A strip is no longer than the window. So a window is, from its start: the end of the strip moved back by the window's length; a
// gap of a few items; some whole strips; and the start of its own strip. The whole strips are a window of CELLS, a level higher, which
// this same code folds.
//
// The statistic gives Summary, which starts as zeros and has a `count`, summaryOf(value), merge(a, b) and resultOf(summary).
// Generated: load(row, step) and store(row, step, value).

var<workgroup> leaving: array<Summary, WORKGROUP_SIZE>;
var<workgroup> arriving: array<Summary, WORKGROUP_SIZE>;

fn itemAt(row: u32, step: u32) -> f32 { return nanIf(step >= u.length, load(row, min(step, u.length - 1u))); }
fn putItem(row: u32, step: u32, value: f32) { if (step < u.length) { store(row, step, value); } }

fn summaryAt(own: Run, step: u32) -> Summary {
  @if (CELLS) {
    var summary = Summary();
    if (step < u.length) { summary = scratch[cellOf(own, u.first, u.length, step)]; }
    return summary;
  } else {
    return summaryOf(itemAt(own.row, step));
  }
}

// Item `k` of the run moved `back`, which is what the tile has.
fn inRun(own: Run, back: u32, k: u32) -> Summary {
  @if (STAGED) { return summaryOf(tile[slotOf(own, k)]); } else { return summaryAt(own, own.start + k - back); }
}

fn totalOf(own: Run, count: u32) -> Summary {
  var total = Summary();
  for (var k = 0u; k < count; k++) { total = merge(total, inRun(own, 0u, k)); }
  return total;
}

fn put(own: Run, k: u32, summary: Summary) {
  @if (CELLS) {
    if (own.start + k < u.length) { scratch[cellOf(own, u.folded, u.length, own.start + k)] = summary; }
  } else {
    let value = nanIf(summary.count < u.least, resultOf(summary));
    @if (STAGED) { tile[slotOf(own, k)] = value; } else { putItem(own.row, own.start + k - u.ahead, value); }
  }
}

fn summarise(group: u32, lane: u32, own: Run) {
  @if (STAGED) {
    copyStrips(group, lane, 0u, false);
    workgroupBarrier();
  }
  var total = totalOf(own, own.count);
  @if (STAGED) {
    arriving[lane] = total;
    workgroupBarrier();
    if (own.isActive & (own.index == 0u)) {
      for (var i = 1u; i < u.runs; i++) { total = merge(total, arriving[lane + i * u.width]); }
    }
  }
  if (own.isActive & (own.index == 0u)) { scratch[cellOf(own, u.above, u.cells, own.strip)] = total; }
}

fn foldWindows(group: u32, lane: u32, own: Run) {
  @if (STAGED) {
    copyStrips(group, lane, u.window, false);
    workgroupBarrier();
  }
  // What is left of the run moved back, after each of its items has gone.
  var suffixes: array<Summary, RUN>;
  var total = Summary();
  for (var k = own.count; k > 0u; k--) {
    suffixes[k - 1u] = total;
    total = merge(total, inRun(own, u.window, k - 1u));
  }

  var prefix = Summary();
  if (own.isActive) {
    if ((u.cells > 0u) & (own.strip > 0u)) { prefix = scratch[cellOf(own, u.foldedAbove, u.cells, own.strip - 1u)]; }
    let gapStart = (own.strip + 1u) * u.stripLength - u.window;
    for (var k = 0u; k < u.gap; k++) { prefix = merge(prefix, summaryAt(own, gapStart + k)); }
  }
  @if (STAGED) {
    leaving[lane] = total;
    workgroupBarrier();
    copyStrips(group, lane, 0u, false);
    workgroupBarrier();
    arriving[lane] = totalOf(own, select(0u, own.count, own.index + 1u < u.runs));
    workgroupBarrier();
    for (var i = 1u; i < select(0u, u.runs, own.isActive); i++) {
      var other: Summary;
      if (i <= own.index) { other = arriving[lane - i * u.width]; } else { other = leaving[lane + (i - own.index) * u.width]; }
      prefix = merge(prefix, other);
    }
  }

  for (var k = 0u; k < own.count; k++) {
    prefix = merge(prefix, inRun(own, 0u, k));
    put(own, k, merge(prefix, suffixes[k]));
  }
  @if (STAGED) {
    workgroupBarrier();
    copyStrips(group, lane, u.ahead, true);
  }
}

fn run(group: u32, lane: u32) {
  let own = runOf(group, lane);
  if (u.summarises != 0u) { summarise(group, lane, own); } else { foldWindows(group, lane, own); }
}
