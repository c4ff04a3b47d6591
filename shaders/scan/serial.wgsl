// Reduce-then-scan, in linear work and with no waiting between workgroups.
//
// Each row is cut into runs, and the runs into groups. Going up, every run and then every group is condensed
// into a Summary of what it does to the state. Coming down, the state is carried over the groups, then over the
// runs of each group, and last each run does the plain loop from the state that enters it.
//
// A summary can be wrong where the plain loop is right: a run's product may overflow though the state is zero.
// So `jump` says whether it trusts its answer, and an untrusted group or run is replayed step by step.
//
// ALONG: a thread's quads lie along one row. Otherwise they lie across four rows. Either way that is a "slot".
//
// Generated: initial(row), load(row, step), store(row, step, states), and the array `scratch` of Cells.
// From a file in scanners/: advance(state, item), Summary, blank(), extend(summary, item), merge(a, b) and
// jump(state, summary).

struct Cell {
  summary: Summary,
  entering: State,
}

struct Jump {
  state: State,
  trusted: bool,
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
    var state = entering;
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
    return select(state, jumped.state, jumped.trusted);
  } else {
    return jumped.state;
  }
}

// In a very long row each dispatch takes only some of the groups, since it may have to replay them all.
fn carryOverGroups(row: u32) {
  var state = select(scratch[groupCell(row, u.firstGroup)].entering, initial(row), u.firstGroup == 0u);
  for (var group = u.firstGroup; group < u.endGroup; group++) {
    let jumped = jump(state, scratch[groupCell(row, group)].summary);
    @if (REPLAYS) {
      let end = select((group + 1u) * u.groupLength, 0u, jumped.trusted);
      for (var run = group * u.groupLength; run < end; run++) { state = overRun(state, row, run); }
    }
    state = select(state, jumped.state, jumped.trusted);
    scratch[groupCell(row, group + 1u)].entering = state;
  }
}

fn carryOverRuns(row: u32, group: u32) {
  var state = select(scratch[groupCell(row, group)].entering, initial(row), group == 0u);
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
    return select(scratch[runCell(real, run)].entering, initial(real), run == 0u);
  } else {
    return initial(real);
  }
}

// ALONG, every lane of `states` is the row's state.
fn scanQuad(slot: u32, step: u32, states: vec4<State>) -> vec4<State> {
  @if (ALONG) {
    let items = load(slot, step);
    let x = advance(states.w, items.x);
    let y = advance(x, items.y);
    let z = advance(y, items.z);
    let w = advance(z, items.w);
    store(slot, step, select(vec4(x, y, z, w), vec4(states.w, x, y, z), EXCLUSIVE));
    return vec4(w);
  } else {
    let items = load(slot * 4u, step);
    let next = vec4(
      advance(states.x, items.x),
      advance(states.y, items.y),
      advance(states.z, items.z),
      advance(states.w, items.w),
    );
    store(slot * 4u, step, select(next, states, EXCLUSIVE));
    return next;
  }
}

fn scanRun(slot: u32, run: u32) {
  var states: vec4<State>;
  @if (ALONG) {
    states = vec4(entering(slot, run));
  } else {
    let row = slot * 4u;
    states = vec4(entering(row, run), entering(row + 1u, run), entering(row + 2u, run), entering(row + 3u, run));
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
    scanRun(min(thread, u.width - 1u), 0u);
  }
}
