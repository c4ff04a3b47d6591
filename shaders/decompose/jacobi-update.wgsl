// Applies a round's rotations to the tiles in the rows of each pair, as matrix products in blocks of 4 × 4. The first `u.inner` tiles are
// the matrix's own, which are rotated from both sides. Of a symmetric matrix that is half, and each is written to its mirror image too.
// The rest are the vectors'. A tile whose pairs have no rotations is skipped, which is what makes the rounds after convergence cheap.
//
// A team takes one tile. A single thread takes a run of them, all INNER or none. Generated: `staged`, in the memory that a team shares.

// Four rows, so a product's factors come in the other order.
alias Block = mat4x4f;

const LEFT = 0u;
const TILE = 1u;
const RIGHT = 2u;

fn placeOf(part: u32, down: u32, across: u32) -> u32 { return (part * SIDE + 4u * down) * (QUADS + 1u) + across; }

fn stagedBlock(part: u32, down: u32, across: u32) -> Block {
  let at = placeOf(part, down, across) + vec4(0u, 1u, 2u, 3u) * (QUADS + 1u);
  return Block(staged[at.x], staged[at.y], staged[at.z], staged[at.w]);
}

fn stage(part: u32, down: u32, across: u32, block: Block) {
  @unroll for (var k = 0u; k < QUAD; k++) { staged[placeOf(part, down, across) + k * (QUADS + 1u)] = block[k]; }
}

fn blockAt(at: u32, pitch: u32) -> Block { return Block(scratch[at], scratch[at + pitch], scratch[at + 2u * pitch], scratch[at + 3u * pitch]); }

fn setBlock(at: u32, block: Block) {
  @unroll for (var k = 0u; k < QUAD; k++) { scratch[at + k * quadsInRow()] = block[k]; }
}

fn hasRotations(matrix: u32, pair: u32) -> bool { return scratch[flagAt(matrix, pair)].x != 0.0; }

// The rotations of a pair's rows (side 0) or columns, less the identity.
fn stageRotations(part: u32, matrix: u32, pair: u32, side: u32, member: u32) {
  let start = rotationsAt(matrix, pair) + side * ROTATIONS;
  @unroll for (var e = 0u; e < EACH; e++) {
    let i = (e * TEAM + member) / QUADS;
    let j = (e * TEAM + member) % QUADS;
    var block = blockAt(start + 4u * i * QUADS + j, QUADS);
    // A team with nothing to do has written nothing.
    @if (SHARES) { if (!hasRotations(matrix, pair)) { block = Block(); } }
    if (part == LEFT) { stage(part, i, j, block); } else { stage(part, j, i, transpose(block)); }
  }
}

// Adds the product of two staged parts to the tile.
fn multiply(first: u32, second: u32, member: u32, isLive: bool) {
  var blocks: array<Block, EACH>;
  meet();
  if (isLive) {
    @unroll for (var e = 0u; e < EACH; e++) {
      let i = (e * TEAM + member) / QUADS;
      let j = (e * TEAM + member) % QUADS;
      @if (SHARES) {
        for (var k = 0u; k < QUADS; k++) { blocks[e] += stagedBlock(second, k, j) * stagedBlock(first, i, k); }
      } else {
        @unroll for (var k = 0u; k < QUADS; k++) { blocks[e] += stagedBlock(second, k, j) * stagedBlock(first, i, k); }
      }
      blocks[e] += stagedBlock(TILE, i, j);
    }
  }
  meet();
  @unroll for (var e = 0u; e < EACH; e++) { stage(TILE, (e * TEAM + member) / QUADS, (e * TEAM + member) % QUADS, blocks[e]); }
}

fn isInner(tile: u32) -> bool {
  @if (SHARES) { return tile < u.inner; } else { return INNER; }
}

fn setOf(tile: u32) -> u32 { return select(1u + u32(tile >= u.inner + u.pairs), 0u, isInner(tile)); }
fn otherOf(pair: u32, tile: u32) -> u32 { return (pair + 1u + tile) % u.pairs; }

fn needsUpdate(matrix: u32, pair: u32, tile: u32) -> bool {
  let other = otherOf(pair, tile);
  let isTwice = SYMMETRIC & isInner(tile) & (2u * (tile + 1u) == u.pairs) & (other < pair);
  return (hasRotations(matrix, pair) | (isInner(tile) & hasRotations(matrix, other))) & !isTwice;
}

fn update(matrix: u32, pair: u32, tile: u32, member: u32, isLive: bool) {
  let rows = blocksOf(pair);
  let other = otherOf(pair, tile);
  let columns = blocksOf(other);
  let start = setAt(matrix, setOf(tile));
  if (isLive) {
    @unroll for (var e = 0u; e < EACH; e++) {
      let i = (e * TEAM + member) / QUADS;
      let j = (e * TEAM + member) % QUADS;
      stage(TILE, i, j, blockAt(start + quadIn(rows, columns, 4u * i, j), quadsInRow()));
    }
    if (isInner(tile)) { stageRotations(RIGHT, matrix, other, u32(!SYMMETRIC), member); }
  }
  multiply(LEFT, TILE, member, isLive);
  if (isInner(tile)) { multiply(TILE, RIGHT, member, isLive); }
  if (isLive) {
    @unroll for (var e = 0u; e < EACH; e++) {
      let i = (e * TEAM + member) / QUADS;
      let j = (e * TEAM + member) % QUADS;
      let block = stagedBlock(TILE, i, j);
      setBlock(start + quadIn(rows, columns, 4u * i, j), block);
      if (SYMMETRIC & isInner(tile)) { setBlock(start + quadIn(columns, rows, 4u * j, i), transpose(block)); }
    }
  }
}

fn nextToUpdate(matrix: u32, pair: u32, start: u32, end: u32) -> u32 {
  var tile = start;
  while ((tile < end) & !needsUpdate(matrix, pair, tile)) { tile++; }
  return tile;
}

fn run(group: u32, lane: u32) {
  let task = taskOf(group, lane);
  if (task >= u.tasks) { return; }
  let pair = task % u.pairs;
  let first = u.first + (task / u.pairs) % u.runs * u.run;
  let matrix = task / (u.pairs * u.runs);
  @if (SHARES) {
    let isLive = needsUpdate(matrix, pair, first);
    if (isLive) { stageRotations(LEFT, matrix, pair, setOf(first) / 2u, lane); }
    update(matrix, pair, first, lane, isLive);
  } else {
    let end = first + u.run;
    stageRotations(LEFT, matrix, pair, setOf(first) / 2u, 0u);
    for (var tile = nextToUpdate(matrix, pair, first, end); tile < end; tile = nextToUpdate(matrix, pair, tile + 1u, end)) {
      update(matrix, pair, tile, 0u, true);
    }
  }
}
