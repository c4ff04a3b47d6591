// What the two shaders of a cooperative merge sort share: a tile of pairs in workgroup memory, of which each thread merges SHARE.

const TILE = SHARE * WORKGROUP_SIZE;

alias Share = array<vec2u, SHARE>;

var<workgroup> keys: array<u32, TILE>;
var<workgroup> values: array<u32, TILE>;

fn put(place: u32, pair: vec2u) {
  keys[place] = pair.x;
  values[place] = pair.y;
}

// The pairs that would go from `place` on, if the sorted stretches on either side of `middle` were merged. It finds where
// they start in both (the merge path). Of equal keys the left one comes first.
fn mergedShare(first: u32, middle: u32, end: u32, place: u32) -> Share {
  let diagonal = place + middle;
  var left = max(first + end, diagonal) - end;
  var most = min(place, middle);
  while (left < most) {
    let probe = (left + most) >> 1u;
    if (keys[probe] <= keys[diagonal - probe - 1u]) { left = probe + 1u; } else { most = probe; }
  }
  var right = diagonal - left;
  var share: Share;
  var heads = vec2(keys[min(left, TILE - 1u)], keys[min(right, TILE - 1u)]);
  @unroll for (var k = 0u; k < SHARE; k++) {
    let takesLeft = (left < middle) & ((right >= end) | (heads.x <= heads.y));
    let taken = select(right, left, takesLeft);
    share[k] = vec2(select(heads.y, heads.x, takesLeft), values[min(taken, TILE - 1u)]);
    let next = keys[min(taken + 1u, TILE - 1u)];
    heads = select(vec2(heads.x, next), vec2(next, heads.y), takesLeft);
    left += u32(takesLeft);
    right += u32(!takesLeft);
  }
  return share;
}

fn putShare(lane: u32, share: Share) {
  @unroll for (var k = 0u; k < SHARE; k++) { put(lane * SHARE + k, share[k]); }
}
