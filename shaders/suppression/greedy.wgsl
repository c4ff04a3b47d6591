// Greedy suppression of boxes that come best first, a chunk at a time. One pass compares each box of the chunk with those kept so
// far, and with those after it in the chunk. Then one thread goes over the survivors, for which it needs only those bits.
//
// `scratch` starts as zeros. It has the count of kept boxes, a bit for each box that is out, the positions of the kept, and for each
// box of the chunk the bits of those that it would suppress.
//
// Generated: corners(position, 0), which are in order, and indexOf(position), which is negative for those that do not compete.

const COMPARE = 0u;
const KEEP = 1u;
const WORDS = CHUNK / 32u;

fn difference(a: f32, b: f32) -> vec2f { return twoSum(a, -b); }

fn times(a: vec2f, b: vec2f) -> vec2f {
  let product = twoProduct(a.x, b.x);
  return vec2(product.x, product.y + (a.x * b.y + a.y * b.x));
}

fn plus(a: vec2f, b: vec2f) -> vec2f {
  let sum = twoSum(a.x, b.x);
  return vec2(sum.x, sum.y + (a.y + b.y));
}

fn areaOf(box: vec4f) -> vec2f { return times(difference(box.z, box.x), difference(box.w, box.y)); }
fn sharedBy(a: vec4f, b: vec4f) -> vec4f { return vec4(max(a.xy, b.xy), min(a.zw, b.zw)); }

// Decides a close case in pairs of floats. What even they cannot tell apart is a tie, as it is after a division of doubles.
fn overlapsExactly(a: vec4f, b: vec4f) -> bool {
  let both = areaOf(sharedBy(a, b));
  let needed = times(plus(areaOf(a), areaOf(b)), bitcast<vec2f>(vec2(u.shareHigh, u.shareLow)));
  return rounded(both.x - needed.x) + rounded(both.y - needed.y) >= -0x1p-43f * needed.x;
}

fn positionAt(i: u32, isKept: bool) -> u32 {
  if (isKept) { return atomicLoad(&scratch[u.kept + i]); }
  return i;
}

// A bit for each of up to 32 boxes from `first` on that overlaps `box` too much. They are counted among the kept, or among all.
fn overlapsAmong(box: vec4f, first: u32, end: u32, isKept: bool) -> u32 {
  let share = bitcast<f32>(u.shareHigh);
  let area = (box.z - box.x) * (box.w - box.y);
  var sure = 0u;
  var close = 0u;
  var bit = 1u;
  for (var i = first; i < min(first + 32u, end); i++) {
    let other = corners(positionAt(i, isKept), 0u);
    let inner = sharedBy(box, other);
    let both = max(inner.z - inner.x, 0.0) * max(inner.w - inner.y, 0.0);
    let needed = share * (area + (other.z - other.x) * (other.w - other.y));
    sure |= select(0u, bit, (both > 1.00001 * needed) | (u.shareHigh == 0u));
    close |= select(0u, bit, both > 0.99999 * needed);
    bit += bit;
  }
  for (close &= ~sure; close != 0u; close &= close - 1u) {
    let k = firstTrailingBit(close);
    if (overlapsExactly(box, corners(positionAt(first + k, isKept), 0u))) { sure |= 1u << k; }
  }
  return sure;
}

// Each box has `parts` threads, which take words of 32 others in turn.
fn compare(thread: u32, count: u32) {
  let own = thread % CHUNK;
  let part = thread / CHUNK;
  let position = u.start + own;
  if ((part >= u.parts) | (position >= u.length)) { return; }
  let box = corners(position, 0u);
  var isOut = indexOf(position) < 0;
  for (var first = 32u * part; (first < count) & !isOut; first += 32u * u.parts) { isOut = overlapsAmong(box, first, count, true) != 0u; }
  if (isOut) {
    atomicOr(&scratch[1u + (position >> 5u)], 1u << (position & 31u));
    return;
  }
  for (var word = (own >> 5u) + part; (word < WORDS) & (u.start + 32u * word < u.length); word += u.parts) {
    atomicStore(&scratch[u.masks + word * CHUNK + own], overlapsAmong(box, u.start + 32u * word, u.length, false));
  }
}

fn keepSurvivors(before: u32) {
  var count = before;
  let words = min((u.length - u.start + 31u) >> 5u, WORDS);
  var out: array<u32, WORDS>;
  for (var word = 0u; word < words; word++) { out[word] = atomicLoad(&scratch[1u + (u.start >> 5u) + word]); }
  var word = 0u;
  while ((word < words) & (count < u.most)) {
    if (out[word] == 0xffffffffu) {
      word++;
      continue;
    }
    let bit = firstTrailingBit(~out[word]);
    let own = 32u * word + bit;
    if (u.start + own >= u.length) { break; }
    out[word] |= 1u << bit;
    for (var later = word; later < words; later++) { out[later] |= atomicLoad(&scratch[u.masks + later * CHUNK + own]); }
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
    if (thread < count) { value = indexOf(positionAt(thread, true)); }
    write(thread, value);
  }
}
