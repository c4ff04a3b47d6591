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

// Past the last step both matrices read as zero, since either could hold a NaN there. Every round is trimmed, as a last round of its
// own would double the time to compile.
fn trimmed(m: Block, step: u32) -> Block {
  let live = step + vec4(0u, 1u, 2u, 3u) < vec4(u.steps);
  return Block(select(Quad(), m.x, live), select(Quad(), m.y, live), select(Quad(), m.z, live), select(Quad(), m.w, live));
}

fn leftBlock(batch: u32, row: u32, step: u32) -> Block {
  var m: Block;
  @if (LEFT_ALONG) {
    let at = fourFrom(row, u.rows);
    m = Block(left(batch, at.x, step), left(batch, at.y, step), left(batch, at.z, step), left(batch, at.w, step));
  } else {
    let at = fourFrom(step, u.steps);
    m = flipped(Block(left(batch, row, at.x), left(batch, row, at.y), left(batch, row, at.z), left(batch, row, at.w)));
  }
  @if (WHOLE_ROUNDS) { return m; } else { return trimmed(m, step); }
}

fn rightBlock(batch: u32, step: u32, column: u32) -> Block {
  var m: Block;
  @if (RIGHT_ALONG) {
    let at = fourFrom(step, u.steps);
    m = Block(right(batch, at.x, column), right(batch, at.y, column), right(batch, at.z, column), right(batch, at.w, column));
  } else {
    let at = fourFrom(column, u.columns);
    m = flipped(Block(right(batch, step, at.x), right(batch, step, at.y), right(batch, step, at.z), right(batch, step, at.w)));
  }
  @if (WHOLE_ROUNDS) { return m; } else { return flipped(trimmed(flipped(m), step)); }
}

fn addRow(sum: Quad, a: Quad, b: Block) -> Quad { return sum + a.x * b.x + a.y * b.y + a.z * b.z + a.w * b.w; }

fn addProduct(sum: Block, a: Block, b: Block) -> Block {
  return Block(addRow(sum.x, a.x, b), addRow(sum.y, a.y, b), addRow(sum.z, a.z, b), addRow(sum.w, a.w, b));
}

fn addSteps(sums: Tile, batch: u32, rows: vec2u, columns: vec2u, step: u32) -> Tile {
  let a = leftBlock(batch, rows.x, step);
  let b = rightBlock(batch, step, columns.x);
  @if (WIDE) {
    let below = leftBlock(batch, rows.y, step);
    let beside = rightBlock(batch, step, columns.y);
    return Tile(addProduct(sums[0], a, b), addProduct(sums[1], a, beside), addProduct(sums[2], below, b), addProduct(sums[3], below, beside));
  } else {
    return Tile(addProduct(sums[0], a, b));
  }
}

fn multiply(batch: u32, rows: vec2u, columns: vec2u, start: u32, end: u32) -> Tile {
  var sums: Tile;
  for (var step = start; step < end; step += 4u) { sums = addSteps(sums, batch, rows, columns, step); }
  return sums;
}

// The tile's rows of four in one array, so that one loop can take them all.
fn quadsOf(sums: Tile) -> array<Quad, 4u * BLOCKS> {
  var quads: array<Quad, 4u * BLOCKS>;
  @unroll for (var k = 0u; k < BLOCKS; k++) {
    quads[4u * k] = sums[k].x;
    quads[4u * k + 1u] = sums[k].y;
    quads[4u * k + 2u] = sums[k].z;
    quads[4u * k + 3u] = sums[k].w;
  }
  return quads;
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
  let start = (thread / u.tiles) * u.run;
  var quads = quadsOf(multiply(batch, rows, columns, start, select(min(start + u.run, u.steps), 0u, u.sumsParts != 0u)));
  for (var i = 0u; i < 4u * BLOCKS; i++) {
    var quad = quads[i];
    @if (SPLIT) {
      if (u.sumsParts == 0u) {
        scratch[4u * BLOCKS * thread + i] = quad;
        continue;
      }
      quad = Quad();
      for (var part = 0u; part < u.parts; part++) { quad += scratch[4u * BLOCKS * (part * u.tiles + tile) + i]; }
    }
    let row = select(rows.x, rows.y, i >= 8u) + (i & 3u);
    if (row < u.rows) { store(batch, row, select(columns.x, columns.y, (i & 4u) != 0u), quad); }
  }
}
