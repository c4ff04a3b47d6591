// The real Schur form, by the rotations of src/primitives/decompose/serial/schur.ts. No barrier may depend on the data, and no
// dispatch may run long, so the iteration goes in ticks of one rotation at most, and keeps its progress in scratch space. It works in the
// output itself, unless it HOLDS both factors in a team's memory, or in a lone thread's.
//
// Generated: fail(code), and if it LOADS, load(matrix, row, column).

struct Progress {
  // The block that is being worked on.
  low: u32,
  end: u32,
  // The column before `first` is being cleared, by the rotation of `row` and the row below it. Each column starts `reach` rows down.
  first: u32,
  row: u32,
  reach: u32,
  // The sweeps since the last value was found.
  stalls: u32,
  // What stands in for the column before the block.
  lead: vec3f,
}

var<private> now: Progress;
// Where T and Zᵀ start, and the distance between their rows.
var<private> bases: vec2u;
var<private> pitch: u32;
var<workgroup> ofTeam: array<f32, ROOM>;
var<private> ofThread: array<f32, ROOM>;

fn cell(place: u32) -> f32 {
  @if (HOLDS) {
    @if (SHARES) { return ofTeam[place]; } else { return ofThread[place]; }
  } else {
    return bitcast<f32>(output[place]);
  }
}

fn setCell(place: u32, value: f32) {
  @if (HOLDS) {
    @if (SHARES) { ofTeam[place] = value; } else { ofThread[place] = value; }
  } else {
    output[place] = bitcast<u32>(value);
  }
}

fn awaitCells() {
  @if (SHARES) {
    @if (HOLDS) { workgroupBarrier(); } else { storageBarrier(); }
  }
}

fn basesInOutput(matrix: u32) -> vec2u { return vec2(matrix, u.count + matrix) * u.rows * u.rows; }
fn at(row: u32, column: u32) -> u32 { return bases.x + row * pitch + column; }
fn element(row: u32, column: u32) -> f32 { return cell(at(row, column)); }
fn isSweeping() -> bool { return now.first + 1u < now.end; }
fn isDone() -> bool { return !isSweeping() & (now.end <= 2u); }

fn startColumn(first: u32) {
  now.first = first;
  now.row = min(first + now.reach, now.end - 2u);
}

fn joinsAbove(row: u32) -> bool {
  let beside = abs(element(row - 1u, row - 1u)) + abs(element(row, row)) + select(0x1p-10f, 1.0, now.stalls > PATIENCE);
  return abs(element(row, row - 1u)) > beside * 0x1p-23f;
}

// The first column of the product of the block less each of two shifts.
fn leadOf(low: u32, high: u32) -> vec3f {
  let size = abs(element(high, high - 1u)) + abs(element(high - 1u, high - 2u));
  let isStuck = now.stalls % PATIENCE == PATIENCE - 1u;
  let corner = vec2(element(high - 1u, high - 1u), element(high, high));
  let gaps = select(corner, vec2(corner.y + 0.75 * size), isStuck) - element(low, low);
  let across = select(element(high - 1u, high) * element(high, high - 1u), -0.4375 * size * size, isStuck);
  return vec3(
    (gaps.x * gaps.y - across) / element(low + 1u, low) + element(low, low + 1u),
    element(low + 1u, low + 1u) - element(low, low) - gaps.x - gaps.y,
    element(low + 2u, low + 1u),
  );
}

// Starts a sweep over the last block, or leaves that behind if it has only one row or two.
fn plan() {
  now.low = now.end - 1u;
  while ((now.low > 0u) & joinsAbove(max(now.low, 1u))) { now.low--; }
  if (now.end - now.low <= 2u) {
    now.end = now.low;
    now.stalls = 0u;
    return;
  }
  now.lead = leadOf(now.low, now.end - 1u);
  now.stalls++;
  now.reach = 1u;
  startColumn(now.low);
}

// The cosine and the sine of the rotation that clears `pair.y`, and what it leaves of `pair.x`.
fn givens(pair: vec2f) -> vec3f {
  let exponent = largestOf(exponentsOf(pair.xyxy));
  let scaled = pair * reciprocalAt(exponent);
  let size = sqrt(dot(scaled, scaled));
  let rotation = vec3(divide(scaled.x, size), divide(scaled.y, size), size * powerAt(exponent));
  return select(rotation, vec3(1.0, 0.0, pair.x), isSubnormal(pair.y));
}

// Rotates `count` elements, `step` apart, with those that lie `gap` after each.
fn rotate(by: vec3f, start: u32, gap: u32, step: u32, count: u32, member: u32) {
  for (var i = member; i < count; i += TEAM) {
    let place = start + i * step;
    let x = cell(place);
    let y = cell(place + gap);
    setCell(place, by.x * x + by.y * y);
    setCell(place + gap, by.x * y - by.y * x);
  }
}

fn tick(member: u32) {
  let plans = !isSweeping() & !isDone();
  if (plans) { plan(); }
  let turns = isSweeping();
  let row = select(0u, now.row, turns);
  let isLead = now.first == now.low;
  var pair = select(now.lead.xy, now.lead.yz, row > now.low);
  if (turns & !isLead) { pair = vec2(element(row, now.first - 1u), element(row + 1u, now.first - 1u)); }
  let by = givens(pair);
  awaitCells();
  if ((member == 0u) & plans & (now.low > 0u)) { setCell(at(now.low, now.low - 1u), 0.0); }
  if ((member == 0u) & turns & !isLead) {
    setCell(at(row, now.first - 1u), by.z);
    setCell(at(row + 1u, now.first - 1u), 0.0);
  }
  let share = u32(turns & !isSubnormal(pair.y));
  rotate(by, at(row, now.first), pitch, 1u, share * (u.rows - now.first), member);
  rotate(by, bases.y + row * pitch, pitch, 1u, share * u.width, member);
  awaitCells();
  rotate(by, at(0u, row), 1u, pitch, share * min(row + now.reach + 3u, u.rows), member);
  awaitCells();
  now.lead.y = by.z;
  if (turns & (row > now.first)) { now.row--; } else if (turns) { startColumn(now.first + 1u); }
}

// A matrix that is not finite fails at once, and zeros take its place.
fn loadElement(matrix: u32, row: u32, column: u32) {
  let places = basesInOutput(matrix) + row * u.rows + column;
  let value = load(matrix, row, column);
  fail(select(u.count - matrix, 0u, isFinite(value)));
  output[places.x] = select(0u, bitcast<u32>(value), isFinite(value));
  if (u.width > 0u) { output[places.y] = bitcast<u32>(f32(row == column)); }
  if (row + column == 0u) {
    now = Progress(0u, u.rows, 0u, 0u, u.rows, 0u, vec3f());
    startColumn(1u);
    save(matrix);
  }
}

fn save(matrix: u32) {
  scratch[3u * matrix] = vec4f(vec4(now.low, now.end, now.first, now.row));
  scratch[3u * matrix + 1u] = vec4f(vec2(now.reach, now.stalls).xyxy);
  scratch[3u * matrix + 2u] = now.lead.xyzz;
}

// Brings the factors into the cells that hold them, or back.
fn exchange(matrix: u32, member: u32, takes: bool) {
  @if (HOLDS) {
    let size = u.rows * u.rows;
    for (var i = member; i < u.rows * (u.rows + u.width); i += TEAM) {
      let stored = select(basesInOutput(matrix).x, basesInOutput(matrix).y - size, i >= size) + i;
      let held = i / u.rows * pitch + i % u.rows;
      if (takes) { setCell(held, bitcast<f32>(output[stored])); } else { output[stored] = bitcast<u32>(cell(held)); }
    }
    awaitCells();
  }
}

fn run(group: u32, lane: u32) {
  let task = taskOf(group, lane);
  if (task >= u.tasks) { return; }
  @if (LOADS) {
    loadElement(task / (u.rows * u.rows), task / u.rows % u.rows, task % u.rows);
  } else {
    // An odd pitch keeps a column's elements in different banks.
    pitch = u.rows | u32(HOLDS);
    bases = select(basesInOutput(task), vec2(0u, u.rows * pitch), HOLDS);
    exchange(task, memberOf(lane), true);
    let places = vec4u(scratch[3u * task]);
    let counts = vec4u(scratch[3u * task + 1u]);
    now = Progress(places.x, places.y, places.z, places.w, counts.x, counts.y, scratch[3u * task + 2u].xyz);
    @if (SHARES) {
      for (var i = 0u; i < u.ticks; i++) { tick(lane); }
    } else {
      for (var i = 0u; (i < u.ticks) & !isDone(); i++) { tick(0u); }
    }
    exchange(task, memberOf(lane), false);
    @if (SHARES) { storageBarrier(); }
    if (memberOf(lane) == 0u) { save(task); }
    fail(select(0u, u.count - task, (u.isLast != 0u) & !isDone()));
  }
}
