// Reduces in passes. In the first, each thread folds a bounded run of the input; each later pass folds runs of
// the partial totals. No sum grows long, so rounding errors stay small, and the order is the same on every run.
//
// A thread keeps four totals. ALONG: its quads lie along the reduced axes, and it serves one output. Otherwise
// they lie across them, and it serves four outputs. Either way, what it serves is a "slot".
//
// Generated: hold(output, 0), load(output, step), store(output, value), the type Partial, and the array `scratch` of those.
// From a file in reducers/: Total, lift(value, step), combine(a, b), finish(total).

struct Totals {
  x: Total,
  y: Total,
  z: Total,
  w: Total,
}

fn noTotals() -> Totals {
  let none = lift(neutral(), 0x7fffffffu);
  return Totals(none, none, none, none);
}

fn combineEach(a: Totals, b: Totals) -> Totals {
  return Totals(combine(a.x, b.x), combine(a.y, b.y), combine(a.z, b.z), combine(a.w, b.w));
}

fn liftEach(values: vec4<Value>, steps: vec4u) -> Totals {
  return Totals(lift(values.x, steps.x), lift(values.y, steps.y), lift(values.z, steps.z), lift(values.w, steps.w));
}

// A quad that does not overhang its row.
fn liftWhole(slot: u32, i: u32) -> Totals {
  @if (ALONG) {
    return liftEach(load(slot, i * 4u), i * 4u + vec4(0u, 1u, 2u, 3u));
  } else {
    return liftEach(load(slot * 4u, i), vec4(i));
  }
}

fn foldInput(slot: u32, part: u32) -> Totals {
  let end = min((part + 1u) * u.run, u.count);
  @if (HOLDS) { hold(select(slot * 4u, slot, ALONG), 0u); }
  var totals = noTotals();
  var i = part * u.run;
  @if (UNROLLED) {
    let wholeEnd = select(end, min(end, u.length / 4u), ALONG);
    for (; i + UNROLL <= wholeEnd; i += UNROLL) {
      @unroll for (var k = 0u; k < UNROLL; k++) { totals = combineEach(totals, liftWhole(slot, i + k)); }
    }
  }
  // With its test at the top, a software adapter would run the body once more for nothing.
  if (i < end) {
    loop {
      @if (ALONG) {
        let steps = i * 4u + vec4(0u, 1u, 2u, 3u);
        let four = liftEach(select(vec4(neutral()), load(slot, steps.x), vec4i(steps) < vec4(i32(u.length))), steps);
        @if (SPLIT) {
          totals = combineEach(totals, four);
        } else {
          // A short row is added up from left to right.
          totals.x = combine(combine(combine(combine(totals.x, four.x), four.y), four.z), four.w);
        }
      } else {
        totals = combineEach(totals, liftWhole(slot, i));
      }
      continuing {
        i++;
        break if i >= end;
      }
    }
  }
  return totals;
}

// What a thread has folded: four totals, or if ALONG their total.
fn gathered(totals: Totals) -> Partial {
  @if (ALONG) { return combine(combine(totals.x, totals.y), combine(totals.z, totals.w)); } else { return totals; }
}

fn combinePartials(a: Partial, b: Partial) -> Partial {
  @if (ALONG) { return combine(a, b); } else { return combineEach(a, b); }
}

fn noPartial() -> Partial {
  @if (ALONG) { return noTotals().x; } else { return noTotals(); }
}

fn foldRuns(slot: u32, part: u32) -> Partial {
  var total = noPartial();
  var done = 0u;
  loop {
    total = combinePartials(total, gathered(foldInput(slot, part + done)));
    continuing {
      done++;
      break if done >= u.runsEach;
    }
  }
  return total;
}

fn foldPartials(slot: u32, part: u32) -> Partial {
  var total = noPartial();
  for (var i = part; i < u.count; i += u.parts) { total = combinePartials(total, scratch[u.source + i * u.slots + slot]); }
  return total;
}

fn storeTotal(slot: u32, total: Partial) {
  @if (ALONG) {
    store(slot, finish(total));
  } else {
    store(slot * 4u, vec4(finish(total.x), finish(total.y), finish(total.z), finish(total.w)));
  }
}

fn run(group: u32, lane: u32) {
  let thread = group * WORKGROUP_SIZE + lane;
  @if (SPLIT) {
    if (thread >= u.slots * u.parts) { return; }
    // Whichever of the two is next in memory varies fastest from thread to thread.
    let partsFirst = ALONG & (u.readsInput != 0u);
    let slot = select(thread % u.slots, thread / u.parts, partsFirst);
    let part = select(thread / u.slots, thread % u.parts, partsFirst);
    var total: Partial;
    if (u.readsInput != 0u) { total = foldRuns(slot, part); } else { total = foldPartials(slot, part); }
    if (u.parts == 1u) { storeTotal(slot, total); } else { scratch[u.destination + part * u.slots + slot] = total; }
  } else {
    if (thread < u.slots) { storeTotal(thread, gathered(foldInput(thread, 0u))); }
  }
}
