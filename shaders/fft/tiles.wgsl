// A stage of an FFT, on a tile of whole rows in workgroup memory. Each butterfly works in place, so a pass needs one barrier and no
// second tile, and the bins end with the digits of their positions reversed. `radices` lists the passes, in three bits each.
//
// Generated: radix2 to radix7 (first, gap, turn), each one butterfly in the tile.

var<workgroup> tile: array<vec2f, TILE>;

// Values a power of two apart get different banks.
fn slot(i: u32) -> u32 { return i ^ (((i >> 4u) ^ (i >> 8u)) & 15u); }

// exp(-πi × k / length).
fn rootInRow(k: u32) -> vec2f { return root(k, 2u * u.length, u.rowStep); }

fn times(a: vec2f, b: vec2f) -> vec2f { return vec2(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x); }

// Between the spectrum of a real signal and that of its values in pairs. `a` is bin k, and `b` its mirror image.
fn untangled(a: vec2f, b: vec2f, k: u32) -> vec2f {
  let odd = times(vec2(a.x - b.x, a.y + b.y), rootInRow(k));
  return vec2(a.x + b.x + odd.y, a.y - b.y - odd.x);
}

// The row and the step of the tile's value `i`, when neighbouring threads take `width` rows side by side, as memory has them.
fn placeOf(i: u32, width: u32, steps: u32) -> vec2u {
  let line = i / width;
  let block = line / steps;
  return vec2(block * width + i - line * width, line - block * steps);
}

fn countOf(rows: u32, width: u32, steps: u32) -> u32 { return (rows + width - 1u) / width * width * steps; }

fn bin(row: u32, k: u32) -> vec2f {
  var span = u.length >> u.bits;
  var position = ((reverseBits(k) >> 1u) >> (31u - u.bits)) * span;
  var rest = k >> u.bits;
  for (var radices = u.oddRadices; radices != 0u; radices >>= 3u) {
    let radix = radices & 7u;
    span /= radix;
    position += rest % radix * span;
    rest /= radix;
  }
  return tile[slot(row * u.length + position)];
}

fn run(group: u32, lane: u32) {
  let firstRow = min(group * u.tileRows, u.rows);
  let rows = min(u.tileRows, u.rows - firstRow);
  for (var i = lane; i < countOf(rows, u.loadWidth, u.length); i += WORKGROUP_SIZE) {
    let at = placeOf(i, u.loadWidth, u.length);
    if (at.x >= rows) { continue; }
    let row = rowAt(firstRow + at.x);
    var value = fetch(row, at.y);
    @if (TO_REAL) { value = untangled(value, fetch(row, u.length - at.y), at.y); }
    tile[slot(at.x * u.length + at.y)] = value;
  }
  workgroupBarrier();

  var span = u.length;
  for (var radices = u.radices; radices != 0u; radices >>= 3u) {
    let radix = radices & 7u;
    let gap = span / radix;
    let count = rows * u.length / radix;
    let turnsPerStep = 2u * u.length / span;
    for (var i = lane; i < count; i += WORKGROUP_SIZE) {
      let block = i / gap;
      let offset = i - block * gap;
      let first = block * span + offset;
      let turn = offset * turnsPerStep;
      switch (radix) {
        case 2u: { radix2(first, gap, turn); }
        case 3u: { radix3(first, gap, turn); }
        case 4u: { radix4(first, gap, turn); }
        case 5u: { radix5(first, gap, turn); }
        default: { radix7(first, gap, turn); }
      }
    }
    span = gap;
    workgroupBarrier();
  }

  let steps = u.length + u32(FROM_REAL);
  for (var i = lane; i < countOf(rows, u.storeWidth, steps); i += WORKGROUP_SIZE) {
    let at = placeOf(i, u.storeWidth, steps);
    if (at.x >= rows) { continue; }
    let row = rowAt(firstRow + at.x);
    let k = at.y;
    var value = bin(at.x, select(k, 0u, k == u.length));
    @if (FROM_REAL) { value = 0.5 * untangled(value, bin(at.x, select(u.length - k, 0u, k == 0u)), k); }
    @if (TURNS) { value = times(value, root(row.y * k, u.whole, u.step)); }
    put(row, k, value);
  }
}
