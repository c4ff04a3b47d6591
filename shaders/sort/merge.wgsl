// One pass of a stable merge sort, for short rows. It merges neighbouring sorted stretches of `width` pairs: a thread
// finds where its run of the output starts in both (the merge path), and merges that run.
//
// `scratch` holds two copies of the pairs of a key and a value, and each pass goes from one to the other.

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
  mergeRun(row, (thread - row * u.parts) * u.run);
}
