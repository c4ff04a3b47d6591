// Sorts tiles in workgroup memory: each thread its own share, and then neighbouring stretches are merged. A tile is part of a row,
// which goes to `scratch`, or several WHOLE rows, each with `u.room` places.
//
// Generated: load(row, step), which gives a key (v0) and a value (v1), and store(row, step, value).

// A tile's element as a row and a step in it. The one that is next in memory varies fastest.
fn elementOf(i: u32, rows: u32, steps: u32) -> vec2u {
  return select(vec2(i / steps, i % steps), vec2(i % rows, i / rows), u.rowsFirst != 0u);
}

fn run(group: u32, lane: u32) {
  let firstRow = (group / u.tiles) * u.rowsPerTile;
  if (firstRow >= u.rows) { return; }
  let start = (group % u.tiles) * TILE;
  let rows = min(u.rowsPerTile, u.rows - firstRow);
  let steps = min(u.length - start, TILE);
  for (var i = lane; i < rows * steps; i += WORKGROUP_SIZE) {
    let at = elementOf(i, rows, steps);
    let item = load(firstRow + at.x, start + at.y);
    put(at.x * u.room + at.y, vec2(item.v0, bitcast<u32>(item.v1)));
  }
  workgroupBarrier();

  let place = lane * SHARE;
  var share: Share;
  // Places past the end of a row sort last.
  @unroll for (var k = 0u; k < SHARE; k++) {
    share[k] = vec2(select(0xffffffffu, keys[place + k], place % u.room + k < steps), values[place + k]);
  }
  @unroll for (var own = 0u; own < SHARE; own++) {
    var rank = 0u;
    @unroll for (var k = 0u; k < SHARE; k++) { rank += u32(select((share[k].x < share[own].x), (share[k].x <= share[own].x), k < own)); }
    put(place + rank, share[own]);
  }
  for (var threads = 1u; threads * SHARE < u.room; threads *= 2u) {
    workgroupBarrier();
    let first = (lane & ~(2u * threads - 1u)) * SHARE;
    share = mergedShare(first, first + threads * SHARE, first + 2u * threads * SHARE, place);
    workgroupBarrier();
    putShare(lane, share);
  }
  workgroupBarrier();

  for (var i = lane; i < rows * steps; i += WORKGROUP_SIZE) {
    let at = elementOf(i, rows, steps);
    let sorted = at.x * u.room + at.y;
    @if (WHOLE) {
      store(firstRow + at.x, at.y, bitcast<Value>(values[sorted]));
    } else {
      scratch[firstRow * u.length + start + at.y] = vec2(keys[sorted], values[sorted]);
    }
  }
}
