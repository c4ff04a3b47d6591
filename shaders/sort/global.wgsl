// Merges neighbouring sorted stretches of `u.width` pairs, a tile of the result for each workgroup. First a thread for each tile finds
// where it starts in both stretches. Then the workgroup brings just those pairs into its memory, and merges them there.
//
// `scratch` holds two copies of the pairs of a key and a value, and then the tiles' starts. The last merge goes to the store.
//
// Generated: store(row, step, value).

const FIND_STARTS = 0u;

// The stretches that a tile is merged from, and its own start, as steps of its row.
struct Stretches {
  first: u32,
  middle: u32,
  end: u32,
  start: u32,
}

fn stretchesOf(tile: u32) -> Stretches {
  let start = (tile % u.tiles) * TILE;
  let first = start - start % (2u * u.width);
  return Stretches(first, min(first + u.width, u.length), min(first + 2u * u.width, u.length), start);
}

fn findStart(tile: u32) {
  let base = u.source + (tile / u.tiles) * u.length;
  let s = stretchesOf(tile);
  let diagonal = s.start + s.middle;
  var left = max(s.first + s.end, diagonal) - s.end;
  var most = min(s.start, s.middle);
  while (left < most) {
    let probe = (left + most) >> 1u;
    if (scratch[base + probe].x <= scratch[base + diagonal - probe - 1u].x) { left = probe + 1u; } else { most = probe; }
  }
  scratch[u.starts + tile] = vec2(left, diagonal - left);
}

// Copies `count` pairs into the tile. The threads start early, so that they touch whole lines.
fn fetch(first: u32, count: u32, place: u32, lane: u32) {
  let early = first & 15u;
  for (var i = lane; i < early + count; i += WORKGROUP_SIZE) {
    if (i >= early) { put(place + i - early, scratch[first + i - early]); }
  }
}

fn mergeTile(tile: u32, lane: u32) {
  let row = tile / u.tiles;
  let s = stretchesOf(tile);
  let count = min(TILE, s.end - s.start);
  let starts = scratch[u.starts + tile];
  var lefts = s.middle - starts.x;
  if (s.start + count < s.end) { lefts = scratch[u.starts + tile + 1u].x - starts.x; }
  fetch(u.source + row * u.length + starts.x, lefts, 0u, lane);
  fetch(u.source + row * u.length + starts.y, count - lefts, lefts, lane);
  workgroupBarrier();
  let share = mergedShare(0u, lefts, count, min(lane * SHARE, count));
  workgroupBarrier();
  putShare(lane, share);
  workgroupBarrier();
  let first = u.destination + row * u.length + s.start;
  let early = select(first & 15u, 0u, u.isLast != 0u);
  for (var i = lane; i < early + count; i += WORKGROUP_SIZE) {
    if (u.isLast != 0u) {
      store(row, s.start + i, bitcast<Value>(values[i]));
    } else if (i >= early) {
      scratch[first + i - early] = vec2(keys[i - early], values[i - early]);
    }
  }
}

fn run(group: u32, lane: u32) {
  if (u.phase == FIND_STARTS) {
    let tile = group * WORKGROUP_SIZE + lane;
    if (tile < u.rows * u.tiles) { findStart(tile); }
  } else if (group < u.rows * u.tiles) {
    mergeTile(group, lane);
  }
}
