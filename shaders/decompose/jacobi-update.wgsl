// A round's rotations are applied to the tiles in the rows of each pair, as matrix products in blocks of 4 × 4. The first `u.inner` tiles
// are the matrix's own, which are rotated from both sides. Of a symmetric matrix that is half, and each is written to its mirror image too.
// The rest are the vectors'. A tile whose pairs have no rotations is skipped, which is what makes the rounds after convergence cheap.

// Four rows, so a product's factors come in the other order.
alias Block = mat4x4f;

fn blockAt(at: u32, pitch: u32) -> Block {
  return Block(scratch[at], scratch[at + pitch], scratch[at + 2u * pitch], scratch[at + 3u * pitch]);
}

fn setBlock(at: u32, block: Block) {
  @unroll for (var k = 0u; k < QUAD; k++) { scratch[at + k * quadsInRow()] = block[k]; }
}

fn hasRotations(matrix: u32, pair: u32) -> bool { return scratch[flagAt(matrix, pair)].x != 0.0; }
fn setOf(tile: u32) -> u32 { return u32(tile >= u.inner) + u32(tile >= u.inner + u.pairs); }
fn otherOf(pair: u32, tile: u32) -> u32 { return (pair + 1u + tile) % u.pairs; }

// The rotations of a pair for the rows of a set, or with set 2 for the columns. Those of the rows serve if there are no others.
fn rotationsOf(matrix: u32, pair: u32, s: u32) -> u32 { return rotationsAt(matrix, pair) + s / 2u * ROTATIONS; }

fn needsInnerUpdate(matrix: u32, pair: u32, tile: u32) -> bool {
  let other = otherOf(pair, tile);
  let isMirrored = SYMMETRIC & (2u * (tile + 1u) == u.pairs) & (other < pair);
  return (hasRotations(matrix, pair) | hasRotations(matrix, other)) & !isMirrored;
}
