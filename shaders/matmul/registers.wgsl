// Matrix products, tiled in registers. A thread computes a 4 × 4 block of the result, or when WIDE four of them,
// which halves the loads. Neighbouring threads take neighbouring columns, so they share their loads from the left
// matrix and read the right one in order. When SPLIT, threads take a run of the steps each, and a last pass adds up.
//
// Generated: left(batch, row, step), right(batch, step, column) and store(batch, row, column, quad). A load's quad lies
// along its last argument if LEFT_ALONG or RIGHT_ALONG, and else along the one before: wherever memory is in order.

alias Quad = vec4<Value>;

// Four rows.
struct Block {
  x: Quad,
  y: Quad,
  z: Quad,
  w: Quad,
}

alias Tile = array<Block, BLOCKS>;

fn flipped(m: Block) -> Block {
  return Block(
    Quad(m.x.x, m.y.x, m.z.x, m.w.x),
    Quad(m.x.y, m.y.y, m.z.y, m.w.y),
    Quad(m.x.z, m.y.z, m.z.z, m.w.z),
    Quad(m.x.w, m.y.w, m.z.w, m.w.w),
  );
}

fn fourFrom(first: u32, length: u32) -> vec4u { return min(first + vec4(0u, 1u, 2u, 3u), vec4(length - 1u)); }

// Past the last step both matrices read as zero, since either could hold a NaN there.
fn trimmed(m: Block, step: u32) -> Block {
  let live = step + vec4(0u, 1u, 2u, 3u) < vec4(u.steps);
  return Block(select(Quad(), m.x, live), select(Quad(), m.y, live), select(Quad(), m.z, live), select(Quad(), m.w, live));
}

fn leftBlock(batch: u32, row: u32, step: u32, last: bool) -> Block {
  var m: Block;
  @if (LEFT_ALONG) {
    let at = fourFrom(row, u.rows);
    m = Block(left(batch, at.x, step), left(batch, at.y, step), left(batch, at.z, step), left(batch, at.w, step));
  } else {
    let at = fourFrom(step, u.steps);
    m = flipped(Block(left(batch, row, at.x), left(batch, row, at.y), left(batch, row, at.z), left(batch, row, at.w)));
  }
  if (last) { return trimmed(m, step); }
  return m;
}

fn rightBlock(batch: u32, step: u32, column: u32, last: bool) -> Block {
  var m: Block;
  @if (RIGHT_ALONG) {
    let at = fourFrom(step, u.steps);
    m = Block(right(batch, at.x, column), right(batch, at.y, column), right(batch, at.z, column), right(batch, at.w, column));
  } else {
    let at = fourFrom(column, u.columns);
    m = flipped(Block(right(batch, step, at.x), right(batch, step, at.y), right(batch, step, at.z), right(batch, step, at.w)));
  }
  if (last) { return flipped(trimmed(flipped(m), step)); }
  return m;
}

fn addRow(sum: Quad, a: Quad, b: Block) -> Quad { return sum + a.x * b.x + a.y * b.y + a.z * b.z + a.w * b.w; }

fn addProduct(sum: Block, a: Block, b: Block) -> Block {
  return Block(addRow(sum.x, a.x, b), addRow(sum.y, a.y, b), addRow(sum.z, a.z, b), addRow(sum.w, a.w, b));
}

fn addSteps(sums: Tile, batch: u32, rows: vec2u, columns: vec2u, step: u32, last: bool) -> Tile {
  let a = leftBlock(batch, rows.x, step, last);
  let b = rightBlock(batch, step, columns.x, last);
  @if (WIDE) {
    let below = leftBlock(batch, rows.y, step, last);
    let beside = rightBlock(batch, step, columns.y, last);
    return Tile(addProduct(sums[0], a, b), addProduct(sums[1], a, beside), addProduct(sums[2], below, b), addProduct(sums[3], below, beside));
  } else {
    return Tile(addProduct(sums[0], a, b));
  }
}

fn multiply(batch: u32, rows: vec2u, columns: vec2u, start: u32, end: u32) -> Tile {
  var sums: Tile;
  var step = start;
  for (; step + 4u <= end; step += 4u) { sums = addSteps(sums, batch, rows, columns, step, false); }
  if (step < end) { sums = addSteps(sums, batch, rows, columns, step, true); }
  return sums;
}

fn storeBlock(batch: u32, row: u32, column: u32, m: Block) {
  if (row + 3u < u.rows) { store(batch, row + 3u, column, m.w); }
  if (row + 2u < u.rows) { store(batch, row + 2u, column, m.z); }
  if (row + 1u < u.rows) { store(batch, row + 1u, column, m.y); }
  store(batch, row, column, m.x);
}

// Where a tile's two blocks start along one side. Past the end the second repeats the first.
fn blockStarts(tile: u32, length: u32) -> vec2u {
  let first = tile * select(4u, 8u, WIDE);
  return vec2(first, select(first, first + 4u, first + 4u < length));
}

fn run(group: u32, lane: u32) {
  let thread = u.first + group * WORKGROUP_SIZE + lane;
  if (thread >= u.end) { return; }
  let tile = thread % u.tiles;
  let batch = tile / (u.down * u.across);
  let rows = blockStarts((tile / u.across) % u.down, u.rows);
  let columns = blockStarts(tile % u.across, u.columns);
  var sums: Tile;
  @if (SPLIT) {
    if (u.sumsParts == 0u) {
      let start = (thread / u.tiles) * u.run;
      scratch[thread] = multiply(batch, rows, columns, start, min(start + u.run, u.steps));
      return;
    }
    for (var part = 0u; part < u.parts; part++) {
      @unroll for (var k = 0u; k < BLOCKS; k++) {
        let m = scratch[part * u.tiles + tile][k];
        sums[k] = Block(sums[k].x + m.x, sums[k].y + m.y, sums[k].z + m.z, sums[k].w + m.w);
      }
    }
  } else {
    sums = multiply(batch, rows, columns, 0u, u.steps);
  }
  @unroll for (var k = 0u; k < BLOCKS; k++) { storeBlock(batch, rows[k / 2u], columns[k % 2u], sums[k]); }
}
