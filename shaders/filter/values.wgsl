// A linear filter on the runs of strips.wgsl, four steps at a time. If a series has several strips, a first pass finds the state that
// each would reach from rest, and cells.wgsl makes those the states that they do reach.
//
// Generated: load, store, State, plus(a, b), advance(state, quad), outputs(state, quad), and overRun(state) and overBand(state),
// which are the state after so many steps of silence.

var<workgroup> totals: array<State, WORKGROUP_SIZE>;
var<workgroup> bands: array<State, WORKGROUP_SIZE>;

fn itemAt(row: u32, step: u32) -> f32 { return load(row, min(step, u.length - 1u)); }
fn putItem(row: u32, step: u32, value: f32) { if (step < u.length) { store(row, step, value); } }

fn quadAt(own: Run, step: u32) -> vec4f {
  @if (STAGED) {
    let last = own.count - 1u;
    return vec4(tile[slotOf(own, step)], tile[slotOf(own, min(step + 1u, last))], tile[slotOf(own, min(step + 2u, last))], tile[slotOf(own, min(step + 3u, last))]);
  } else {
    return load(own.row, own.start + step);
  }
}

fn fromRest(own: Run, count: u32) -> State {
  var state = State();
  for (var step = 0u; step < count; step += 4u) { state = advance(state, quadAt(own, step)); }
  return state;
}

fn filterRun(own: Run, entering: State, count: u32) {
  var state = entering;
  for (var step = 0u; step < count; step += 4u) {
    let x = quadAt(own, step);
    let y = outputs(state, x);
    state = advance(state, x);
    @if (STAGED) {
      @unroll for (var k = 0u; k < QUAD; k++) { if (step + k < count) { tile[slotOf(own, step + k)] = y[k]; } }
    } else {
      store(own.row, own.start + step, y);
    }
  }
}

fn run(group: u32, lane: u32) {
  let own = runOf(group, lane);
  let summarises = u.summarises != 0u;
  var state = State();
  if (own.isActive & !summarises & (own.strip > 0u)) { state = scratch[cellOf(own, u.above, u.cells, own.strip - 1u)]; }
  @if (STAGED) {
    copyStrips(group, lane, 0u, false);
    workgroupBarrier();
    totals[lane] = fromRest(own, select(0u, own.count, summarises | (own.index + 1u < u.runs)));
    workgroupBarrier();
    if (own.isActive & (own.index % BAND == 0u) & (own.index + BAND < u.runs)) {
      var band = totals[lane];
      for (var i = 1u; i < BAND; i++) { band = plus(overRun(band), totals[lane + i * u.width]); }
      bands[lane] = band;
    }
    workgroupBarrier();
    if (own.isActive) {
      var behind = own.index;
      for (; behind >= BAND; behind -= BAND) { state = plus(overBand(state), bands[lane - behind * u.width]); }
      for (; behind > 0u; behind--) { state = plus(overRun(state), totals[lane - behind * u.width]); }
    }
    if (summarises) {
      if (own.isActive & (own.index + 1u == u.runs)) { scratch[cellOf(own, u.above, u.cells, own.strip)] = plus(overRun(state), totals[lane]); }
      return;
    }
    filterRun(own, state, own.count);
    workgroupBarrier();
    copyStrips(group, lane, 0u, true);
  } else {
    if (!own.isActive) { return; }
    if (summarises) {
      scratch[cellOf(own, u.above, u.cells, own.strip)] = fromRest(own, own.count);
    } else {
      filterRun(own, state, min(own.count, u.length - own.start));
    }
  }
}
