// Greedy suppression of boxes that come best first, a chunk at a time. One pass compares each box of the chunk with those kept so
// far, and with those after it in the chunk. Then one thread goes over the survivors, for which it needs only those bits.
//
// `scratch` starts as zeros. It has the count of kept boxes, a bit for each box that is out, the positions of the kept, and for each
// box of the chunk the bits of those that it would suppress.
//
// Generated: corners(position, 0), which are in order, and indexOf(position), which is negative for those that do not compete.

const COMPARE = 0u;
const KEEP = 1u;

fn sharedBy(a: vec4f, b: vec4f) -> vec4f { return vec4(max(a.xy, b.xy), min(a.zw, b.zw)); }
fn sideOf(low: f32, high: f32) -> vec2u { return subOfDouble(doubleOfFloat(high), doubleOfFloat(low)); }

// Decides a close case in doubles, rounded as TensorFlow.js rounds them. Boxes on a grid often come within 1e-15 of a threshold.
fn overlapsExactly(a: vec4f, b: vec4f) -> bool {
  var area = vec2(0u);
  var either = vec2(0u);
  for (var i = 0u; i < 3u; i++) {
    let box = select(select(a, b, i == 1u), sharedBy(a, b), i == 2u);
    area = mulOfDouble(sideOf(box.x, box.z), sideOf(box.y, box.w));
    either = addOfDouble(either, select(area, negOfDouble(area), i == 2u));
  }
  return !lessLong(divOfDouble(area, either), vec2(u.thresholdLow, u.thresholdHigh));
}

// The kept box `i`, or else the one at that position.
fn otherBox(i: u32, isKept: bool) -> vec4f {
  var position = i;
  if (isKept) { position = atomicLoad(&scratch[u.kept + i]); }
  return corners(position, 0u);
}

// For up to 32 others from `first` on: the bits of those that surely overlap `box` too much, and of those too close to tell.
fn estimate(box: vec4f, first: u32, end: u32, isKept: bool) -> vec2u {
  let share = bitcast<f32>(u.share);
  let area = (box.z - box.x) * (box.w - box.y);
  var sure = 0u;
  var likely = 0u;
  var bit = 1u;
  for (var i = first; i < min(first + 32u, end); i++) {
    let other = otherBox(i, isKept);
    let inner = sharedBy(box, other);
    let both = max(inner.z - inner.x, 0.0) * max(inner.w - inner.y, 0.0);
    let needed = share * (area + (other.z - other.x) * (other.w - other.y));
    sure |= select(0u, bit, (both > 1.00001 * needed + 1e-30) | (u.thresholdHigh == 0u));
    likely |= select(0u, bit, all(inner.xy < inner.zw) & (both + 1e-30 > 0.99999 * needed));
    bit += bit;
  }
  return vec2(sure, likely & ~sure);
}

// Each box has `parts` threads, which take words of 32 others in turn: first the kept, and then those of the chunk.
fn compare(thread: u32, count: u32) {
  let own = thread % CHUNK;
  let position = u.start + own;
  if ((thread / CHUNK >= u.parts) | (position >= u.length)) { return; }
  let box = corners(position, 0u);
  let keptWords = (count + 31u) >> 5u;
  let words = keptWords + u.words - (own >> 5u);
  var next = thread / CHUNK;
  var isOut = indexOf(position) < 0;
  var isKept = false;
  var first = 0u;
  var mask = 0u;
  var found = vec2(0u);
  // The doubles are outside the loop over words, since a software adapter would run them in each of its rounds.
  loop {
    for (; (found.y == 0u) & !isOut & (next < words); next += u.parts) {
      isKept = next < keptWords;
      let word = next - keptWords + (own >> 5u);
      first = select(u.start + 32u * word, 32u * next, isKept);
      mask = u.masks + word * CHUNK + own;
      found = estimate(box, first, select(u.length, count, isKept), isKept);
      if (isKept) { isOut = found.x != 0u; } else { atomicStore(&scratch[mask], found.x); }
    }
    if (isOut | (found.y == 0u)) { break; }
    let bit = firstTrailingBit(found.y);
    found.y &= found.y - 1u;
    if (overlapsExactly(box, otherBox(first + bit, isKept))) {
      if (isKept) { isOut = true; } else { atomicOr(&scratch[mask], 1u << bit); }
    }
  }
  if (isOut) { atomicOr(&scratch[1u + (position >> 5u)], 1u << (position & 31u)); }
}

fn keepSurvivors(before: u32) {
  var count = before;
  var out: array<u32, CHUNK / 32u>;
  for (var word = 0u; word < u.words; word++) { out[word] = atomicLoad(&scratch[1u + (u.start >> 5u) + word]); }
  var word = 0u;
  while ((word < u.words) & (count < u.most)) {
    if (out[word] == 0xffffffffu) {
      word++;
      continue;
    }
    let bit = firstTrailingBit(~out[word]);
    let own = 32u * word + bit;
    if (u.start + own >= u.length) { break; }
    out[word] |= 1u << bit;
    for (var later = word; later < u.words; later++) { out[later] |= atomicLoad(&scratch[u.masks + later * CHUNK + own]); }
    atomicStore(&scratch[u.kept + count], u.start + own);
    count++;
  }
  atomicStore(&scratch[0], count);
}

fn run(group: u32, lane: u32) {
  let thread = group * WORKGROUP_SIZE + lane;
  if ((u.phase == KEEP) & (thread > 0u)) { return; }
  let count = atomicLoad(&scratch[0]);
  if (u.phase == COMPARE) {
    if (count < u.most) { compare(thread, count); }
  } else if (u.phase == KEEP) {
    keepSurvivors(count);
  } else if (thread <= u.most) {
    var value = select(0, i32(count), thread == u.most);
    if (thread < count) { value = indexOf(atomicLoad(&scratch[u.kept + thread])); }
    write(thread, value);
  }
}
