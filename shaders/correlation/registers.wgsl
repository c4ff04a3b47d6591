// A correlation, with neighbouring results in a thread's registers. Its window slides along, so a tap takes one load of the signal.
//
// Generated: signal(row, step), tap(row, step) and store(row, step, sums). A position before the row wraps, and so is past its end.

fn sample(row: u32, place: u32) -> Value { return signal(row, min(place, u.length - 1u)); }

fn run(group: u32, lane: u32) {
  let task = u.first + group * WORKGROUP_SIZE + lane;
  if (task >= u.end) { return; }
  let row = task / u.blocks;
  let first = (task - row * u.blocks) * 4u * QUADS;
  var window: array<vec4<Value>, QUADS + 1u>;
  var sums: array<vec4<Value>, QUADS>;
  var places = u.start + first + vec4(0u, 1u, 2u, 3u);
  @unroll for (var k = 0u; k < QUADS; k++) {
    let at = places + 4u * k;
    window[k] = vec4(sample(row, at.x), sample(row, at.y), sample(row, at.z), sample(row, at.w));
  }
  for (var j = 0u; j < u.width; j++) {
    let factor = tap(row, j);
    window[QUADS].x = sample(row, places.x + 4u * QUADS);
    @unroll for (var k = 0u; k < QUADS; k++) {
      sums[k] += select(vec4<Value>(), window[k] * factor, places + 4u * k < vec4(u.length));
      window[k] = vec4(window[k].yzw, window[k + 1u].x);
    }
    places += 1u;
  }
  @unroll for (var k = 0u; k < QUADS; k++) {
    if (first + 4u * k < u.count) { store(row, first + 4u * k, sums[k]); }
  }
}
