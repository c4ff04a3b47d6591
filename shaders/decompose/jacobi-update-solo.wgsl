// One thread updates a run of tiles of 8 × 8 in its registers: all those of a pair in one set.

struct Tile {
  a: Block,
  b: Block,
  c: Block,
  d: Block,
}

fn rotationTile(at: u32) -> Tile { return Tile(blockAt(at, 2u), blockAt(at + 1u, 2u), blockAt(at + 8u, 2u), blockAt(at + 9u, 2u)); }

// Rotates the rows of two blocks, one above the other.
fn turned(by: Tile, upper: Block, lower: Block) -> array<Block, 2> {
  return array(upper + (upper * by.a + lower * by.b), lower + (upper * by.c + lower * by.d));
}

fn nextToUpdate(matrix: u32, pair: u32, start: u32) -> u32 {
  var tile = start;
  while ((tile < u.inner) & !needsInnerUpdate(matrix, pair, tile)) { tile++; }
  return tile;
}

fn updateSet(matrix: u32, round: u32, pair: u32, s: u32) {
  let left = rotationTile(rotationsOf(matrix, pair, s));
  let blocks = blocksOf(round, pair);
  let rows = setAt(matrix, s) + blocks * quadsInRow();
  if (s == 0u) {
    for (var tile = nextToUpdate(matrix, pair, 0u); tile < u.inner; tile = nextToUpdate(matrix, pair, tile + 1u)) {
      let other = otherOf(pair, tile);
      let columns = blocksOf(round, other);
      let at = rows.xyxy + columns.xxyy / 4u;
      let first = turned(left, blockAt(at.x, quadsInRow()), blockAt(at.y, quadsInRow()));
      let second = turned(left, blockAt(at.z, quadsInRow()), blockAt(at.w, quadsInRow()));
      let right = rotationTile(rotationsOf(matrix, other, select(2u, 0u, SYMMETRIC)));
      @unroll for (var i = 0u; i < QUADS; i++) {
        let mirrored = turned(right, transpose(first[i]), transpose(second[i]));
        @unroll for (var j = 0u; j < QUADS; j++) {
          setBlock(at[i + 2u * j], transpose(mirrored[j]));
          @if (SYMMETRIC) { setBlock(setAt(matrix, 0u) + columns[j] * quadsInRow() + blocks[i] / 4u, mirrored[j]); }
        }
      }
    }
  } else {
    let quads = select(0u, quadsInRow(), hasRotations(matrix, pair));
    for (var quad = 0u; quad < quads; quad++) {
      let both = turned(left, blockAt(rows.x + quad, quadsInRow()), blockAt(rows.y + quad, quadsInRow()));
      setBlock(rows.x + quad, both[0]);
      setBlock(rows.y + quad, both[1]);
    }
  }
}
