// Reduces blocks of [length, columns] with teams of threads, which go through a block's memory side by side.
//
// Each round a thread moves on by whole periods, and a period is whole rows, so each of its values stays in one column.
// Then the team joins its totals by a tree in workgroup memory. A period that is wider than a team is cut into slabs, and a long
// block into parts. Their totals are a shorter block in `scratch`, which the next pass reduces in the same way.
//
// Generated: skew(block, 0), hold(block, column), load(block, position), store(output, value). A load gives WIDTH values:
// neighbours, or if ACROSS one from each of four blocks, which then count as the columns of one.
// From a file in reducers/: Total, lift(value, step), combine(a, b), finish(total).

alias Totals = array<Total, WIDTH>;

var<workgroup> totals: array<Total, WORKGROUP_SIZE * WIDTH>;

struct Task {
  block: u32,
  part: u32,
  slab: u32,
  // How many positions before the block its first period starts.
  early: u32,
}

fn taskOf(index: u32) -> Task {
  let block = index / (u.parts * u.slabs);
  return Task(block, (index / u.slabs) % u.parts, index % u.slabs, u32(skew(block, 0u)) & u.skewMask);
}

fn columnOf(task: Task, offset: u32) -> u32 { return (offset + task.early * (u.columns - 1u)) % u.columns; }

// The arrays name their type, as Naga takes an inferred one to differ from an array of an alias.
fn valuesAt(block: u32, position: u32) -> array<Value, WIDTH> {
  @if (ACROSS) {
    let values = load(block * 4u, position / 4u);
    return array<Value, WIDTH>(values.x, values.y, values.z, values.w);
  } else {
    @if (QUADS) {
      let values = load(block, position);
      return array<Value, WIDTH>(values.x, values.y, values.z, values.w);
    } else {
      return array<Value, WIDTH>(load(block, position));
    }
  }
}

// `offset` is the thread's place in the period, and it takes every `u.down`th period of its part from `row` on.
fn fold(task: Task, offset: u32, row: u32) -> Totals {
  var own: Totals;
  @unroll for (var k = 0u; k < WIDTH; k++) { own[k] = lift(neutral(), 0x7fffffffu); }
  if ((task.block >= u.blocks) | (offset >= u.period)) { return own; }
  let first = (task.part * u.rounds * u.down + row) * u.period + offset;
  let stride = u.down * u.period;
  let end = min(first + u.rounds * stride, u.size + task.early);
  if (u.readsInput == 0u) {
    for (var at = first; at < end; at += stride) { own[0] = combine(own[0], scratch[u.source + task.block * u.size + at]); }
    return own;
  }
  @if (HOLDS) { hold(task.block * select(1u, 4u, ACROSS), select(columnOf(task, offset), 0u, ACROSS)); }
  for (var at = first; at < end; at += stride) {
    if (at + WIDTH > task.early) {
      let position = at - task.early;
      let values = valuesAt(task.block, position);
      @unroll for (var k = 0u; k < WIDTH; k++) {
        let live = position + k < u.size;
        own[k] = combine(own[k], lift(select(neutral(), values[k], live), select(0x7fffffffu, (position + k) / u.columns, live)));
      }
    }
  }
  return own;
}

fn report(task: Task, offset: u32, total: Total) {
  if ((task.block >= u.blocks) | (offset >= u.period)) { return; }
  let column = columnOf(task, offset);
  let rows = u.parts * u.copies;
  if (rows > 1u) {
    scratch[u.destination + (task.block * rows + task.part * u.copies + offset / u.columns) * u.columns + column] = total;
  } else if (task.block * u.columns + column < u.outputs) {
    store(task.block * u.columns + column, finish(total));
  }
}

fn run(group: u32, lane: u32) {
  let size = u.across * u.down;
  let team = lane / size;
  let member = lane - team * size;
  var task = taskOf(group * u.teams + team);
  if (team >= u.teams) { task.block = u.blocks; }
  let own = fold(task, (task.slab * u.across + member % u.across) * u.width, member / u.across);
  @unroll for (var k = 0u; k < WIDTH; k++) {
    if (k < u.width) { totals[lane * u.width + k] = own[k]; }
  }
  // Totals that are `u.kept` apart belong together. Each level joins four, as barriers cost more than additions.
  let start = team * size * u.width;
  for (var count = size * u.width; count > u.kept; ) {
    workgroupBarrier();
    let fewer = max(count / 4u, u.kept);
    for (var i = start + member; (i < start + fewer) & (team < u.teams); i += size) {
      var total = totals[i];
      for (var other = i + fewer; other < start + count; other += fewer) { total = combine(total, totals[other]); }
      totals[i] = total;
    }
    count = fewer;
  }
  workgroupBarrier();
  for (var i = lane; i < u.teams * u.kept; i += WORKGROUP_SIZE) {
    let done = taskOf(group * u.teams + i / u.kept);
    report(done, done.slab * u.kept + i % u.kept, totals[(i / u.kept) * size * u.width + i % u.kept]);
  }
}
