// Reduce-then-scan, in linear work and with no waiting between workgroups.
//
// Each row is cut into runs, and the runs into groups. Going up, every run and then every group is condensed
// into a Summary of what it does to the state. Coming down, the state is carried over the groups, then over the
// runs of each group, and last each run does the plain loop from the state that enters it.
//
// ALONG: a thread's quads lie along one row. Otherwise they lie across four rows. Either way that is a "slot".
//
// Generated: initial(row), load(row, step), store(row, step, values), and the array `scratch` of Cells.

struct States {
  x: State,
  y: State,
  z: State,
  w: State,
}

const SUMMARISE_RUNS = 0u;
const SUMMARISE_GROUPS = 1u;
const CARRY_OVER_GROUPS = 2u;
const CARRY_OVER_RUNS = 3u;

// The steps in one load.
const PACE = select(1u, 4u, ALONG);

fn runCell(row: u32, run: u32) -> u32 { return run * u.paddedRows + row; }
fn groupCell(row: u32, group: u32) -> u32 { return runCell(row, u.runs + group); }
fn endOfRun(run: u32) -> u32 { return min((run + 1u) * u.runLength, u.length); }

// The last run needs no summary, so these runs are whole.
fn summariseRun(slot: u32, run: u32) {
  let start = run * u.runLength;
  @if (ALONG) {
    var summary = blank();
    for (var step = start; step < start + u.runLength; step += 4u * SUMMARY_UNROLL) {
      @unroll for (var k = 0u; k < SUMMARY_UNROLL; k++) {
        let items = load(slot, step + 4u * k);
        summary = extend(extend(extend(extend(summary, items.x), items.y), items.z), items.w);
      }
    }
    scratch[runCell(slot, run)].summary = summary;
  } else {
    var x = blank();
    var y = x;
    var z = x;
    var w = x;
    for (var step = start; step < start + u.runLength; step += SUMMARY_UNROLL) {
      @unroll for (var k = 0u; k < SUMMARY_UNROLL; k++) {
        let items = load(slot * 4u, step + k);
        x = extend(x, items.x);
        y = extend(y, items.y);
        z = extend(z, items.z);
        w = extend(w, items.w);
      }
    }
    let cell = runCell(slot * 4u, run);
    scratch[cell].summary = x;
    scratch[cell + 1u].summary = y;
    scratch[cell + 2u].summary = z;
    scratch[cell + 3u].summary = w;
  }
}

fn summariseGroup(row: u32, group: u32) {
  var summary = blank();
  for (var run = group * u.groupLength; run < (group + 1u) * u.groupLength; run++) {
    summary = merge(summary, scratch[runCell(row, run)].summary);
  }
  scratch[groupCell(row, group)].summary = summary;
}

fn overRun(entering: State, row: u32, run: u32) -> State {
  let jumped = jump(entering, scratch[runCell(row, run)].summary);
  @if (REPLAYS) {
    var state = jumped.state;
    if (!jumped.trusted) { state = entering; }
    let end = select(endOfRun(run), 0u, jumped.trusted);
    for (var step = run * u.runLength; step < end; step += PACE) {
      @if (ALONG) {
        let items = load(row, step);
        state = advance(advance(advance(advance(state, items.x), items.y), items.z), items.w);
      } else {
        let items = load(row & ~3u, step);
        var each = array(items.x, items.y, items.z, items.w);
        state = advance(state, each[row & 3u]);
      }
    }
    return state;
  } else {
    return jumped.state;
  }
}

// The state in a cell, or for the first stretch of a row the initial one.
fn stateAt(cell: u32, row: u32, isFirst: bool) -> State {
  var state = scratch[cell].entering;
  if (isFirst) { state = stateOf(initial(row)); }
  return state;
}

// In a very long row each dispatch takes only some of the groups, since it may have to replay them all.
fn carryOverGroups(row: u32) {
  var state = stateAt(groupCell(row, u.firstGroup), row, u.firstGroup == 0u);
  for (var group = u.firstGroup; group < u.endGroup; group++) {
    let jumped = jump(state, scratch[groupCell(row, group)].summary);
    @if (REPLAYS) {
      let end = select((group + 1u) * u.groupLength, 0u, jumped.trusted);
      for (var run = group * u.groupLength; run < end; run++) { state = overRun(state, row, run); }
    }
    if (jumped.trusted) { state = jumped.state; }
    scratch[groupCell(row, group + 1u)].entering = state;
  }
}

fn carryOverRuns(row: u32, group: u32) {
  var state = stateAt(groupCell(row, group), row, group == 0u);
  let first = group * u.groupLength;
  scratch[runCell(row, first)].entering = state;
  for (var run = first; run + 1u < min(first + u.groupLength, u.runs); run++) {
    state = overRun(state, row, run);
    scratch[runCell(row, run + 1u)].entering = state;
  }
}

fn entering(row: u32, run: u32) -> State {
  let real = min(row, u.rows - 1u);
  @if (SPLIT) {
    return stateAt(runCell(real, run), real, run == 0u);
  } else {
    return stateOf(initial(real));
  }
}

fn valuesOf(states: States) -> vec4<Value> {
  return vec4(valueOf(states.x), valueOf(states.y), valueOf(states.z), valueOf(states.w));
}

// ALONG, the row's state is `w`.
fn scanQuad(slot: u32, step: u32, states: States) -> States {
  @if (ALONG) {
    let items = load(slot, step);
    let x = advance(states.w, items.x);
    let y = advance(x, items.y);
    let z = advance(y, items.z);
    let next = States(x, y, z, advance(z, items.w));
    @if (EXCLUSIVE) { store(slot, step, valuesOf(States(states.w, x, y, z))); } else { store(slot, step, valuesOf(next)); }
    return next;
  } else {
    let items = load(slot * 4u, step);
    let next = States(advance(states.x, items.x), advance(states.y, items.y), advance(states.z, items.z), advance(states.w, items.w));
    @if (EXCLUSIVE) { store(slot * 4u, step, valuesOf(states)); } else { store(slot * 4u, step, valuesOf(next)); }
    return next;
  }
}

fn scanRun(slot: u32, run: u32) {
  var states: States;
  @if (ALONG) {
    states.w = entering(slot, run);
  } else {
    let row = slot * 4u;
    states = States(entering(row, run), entering(row + 1u, run), entering(row + 2u, run), entering(row + 3u, run));
  }
  let end = endOfRun(run);
  var step = run * u.runLength;
  @if (UNROLLED) {
    for (; step + (UNROLL - 1u) * PACE < end; step += UNROLL * PACE) {
      @unroll for (var k = 0u; k < UNROLL; k++) { states = scanQuad(slot, step + k * PACE, states); }
    }
  }
  for (; step < end; step += PACE) { states = scanQuad(slot, step, states); }
}

fn run(group: u32, lane: u32) {
  let thread = group * WORKGROUP_SIZE + lane;
  @if (SPLIT) {
    if (thread >= u.width * u.parts) { return; }
    let slot = select(thread % u.width, thread / u.parts, ALONG);
    let part = select(thread / u.width, thread % u.parts, ALONG);
    // One pipeline serves every phase, so that a longer row compiles nothing new.
    switch (u.phase) {
      case SUMMARISE_RUNS: { summariseRun(slot, part); }
      case SUMMARISE_GROUPS: { summariseGroup(slot, part); }
      case CARRY_OVER_GROUPS: { carryOverGroups(slot); }
      case CARRY_OVER_RUNS: { carryOverRuns(slot, part); }
      default: { scanRun(slot, part); }
    }
  } else {
    if (thread < u.width) { scanRun(thread, 0u); }
  }
}
