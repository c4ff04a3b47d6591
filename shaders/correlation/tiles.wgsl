// A correlation, with a block of a row and the taps in workgroup memory. A thread has four results, a workgroup's width apart.
//
// Generated: signal(row, step), tap(row, step) and store(row, step, sum). A position before the row wraps, and so is past its end.

var<workgroup> tile: array<Value, 4u * WORKGROUP_SIZE + MOST_TAPS>;
var<workgroup> taps: array<Value, MOST_TAPS>;

fn run(group: u32, lane: u32) {
  let task = u.first + group;
  if (task >= u.end) { return; }
  let row = task / u.blocks;
  let first = (task - row * u.blocks) * 4u * WORKGROUP_SIZE;
  for (var i = lane; i < 4u * WORKGROUP_SIZE + u.width; i += WORKGROUP_SIZE) {
    let place = u.start + first + i;
    var value = Value();
    if (place < u.length) { value = signal(row, place); }
    tile[i] = value;
    if (i < u.width) { taps[i] = tap(row, i); }
  }
  workgroupBarrier();
  let own = lane + vec4(0u, 1u, 2u, 3u) * WORKGROUP_SIZE;
  var sums = vec4<Value>();
  for (var j = 0u; j < u.width; j++) {
    let at = own + j;
    let products = vec4(tile[at.x], tile[at.y], tile[at.z], tile[at.w]) * taps[j];
    sums += select(vec4<Value>(), products, u.start + first + at < vec4(u.length));
  }
  @unroll for (var k = 0u; k < QUAD; k++) {
    if (first + own[k] < u.count) { store(row, first + own[k], sums[k]); }
  }
}
