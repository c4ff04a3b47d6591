// A stable merge sort, for short rows. Each thread ranks a block of eight in its registers. Then each pass merges
// neighbouring stretches: a thread finds where its run of the output starts in both (the merge path), and merges it.
//
// Generated: load(row, step), which gives a key (v0) and a value (v1), and store(row, step, value).
// `scratch` holds two copies of the pairs, and each pass goes from one to the other.

const FILL = 0u;
const DRAIN = 1u;

fn countTrue(flags: vec4<bool>) -> u32 { return u32(dot(vec4f(flags), vec4(1.0))); }

fn fill(row: u32, start: u32) {
  var keys: array<u32, BLOCK>;
  var values: array<u32, BLOCK>;
  for (var k = 0u; k < BLOCK; k++) {
    let item = load(row, min(start + k, u.length - 1u));
    // Places past the end rank last.
    keys[k] = select(item.v0, 0xffffffffu, start + k >= u.length);
    values[k] = bitcast<u32>(item.v1);
  }
  let low = vec4(keys[0], keys[1], keys[2], keys[3]);
  let high = vec4(keys[4], keys[5], keys[6], keys[7]);
  for (var k = 0u; k < BLOCK; k++) {
    let own = vec4(keys[k]);
    let lowAhead = select(low < own, low <= own, vec4(0u, 1u, 2u, 3u) < vec4(k));
    let highAhead = select(high < own, high <= own, vec4(4u, 5u, 6u, 7u) < vec4(k));
    let step = start + countTrue(lowAhead) + countTrue(highAhead);
    if (step < u.length) { scratch[u.destination + row * u.length + step] = vec2(keys[k], values[k]); }
  }
}

fn mergeRun(row: u32, start: u32) {
  let base = u.source + row * u.length;
  let first = start & ~(2u * u.width - 1u);
  let middle = base + min(first + u.width, u.length);
  let end = base + min(first + 2u * u.width, u.length);
  // The two read positions always add up to this, plus the number of pairs that this thread has moved.
  let diagonal = base + start + middle;
  var left = max(base + first + end, diagonal) - end;
  var most = min(base + start, middle);
  while (left < most) {
    let probe = (left + most) >> 1u;
    if (scratch[probe].x <= scratch[diagonal - probe - 1u].x) { left = probe + 1u; } else { most = probe; }
  }
  var right = diagonal - left;
  var a = scratch[min(left, end - 1u)];
  var b = scratch[min(right, end - 1u)];
  let stop = u.destination + row * u.length + min(start + u.run, u.length);
  for (var to = u.destination + row * u.length + start; to < stop; to++) {
    let takesLeft = (left < middle) & ((right >= end) | (a.x <= b.x));
    scratch[to] = select(b, a, takesLeft);
    left += u32(takesLeft);
    right += u32(!takesLeft);
    let next = scratch[min(select(right, left, takesLeft), end - 1u)];
    a = select(a, next, takesLeft);
    b = select(next, b, takesLeft);
  }
}

fn run(group: u32, lane: u32) {
  let thread = group * WORKGROUP_SIZE + lane;
  if (thread >= u.rows * u.parts) { return; }
  let row = thread / u.parts;
  let start = (thread - row * u.parts) * u.run;
  switch (u.phase) {
    case FILL: { fill(row, start); }
    case DRAIN: {
      for (var step = start; step < min(start + u.run, u.length); step++) {
        store(row, step, bitcast<Value>(scratch[u.source + row * u.length + step].y));
      }
    }
    default: { mergeRun(row, start); }
  }
}
