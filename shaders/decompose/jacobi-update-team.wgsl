// A team updates one tile in workgroup memory, with a thread for each block.

const LEFT = 0u;
const TILE = 1u;
const RIGHT = 2u;
const PITCH = QUADS + 1u;

var<workgroup> parts: array<vec4f, 3u * SIDE * PITCH>;

fn placeOf(part: u32, down: u32, across: u32) -> u32 { return (part * SIDE + 4u * down) * PITCH + across; }

fn stagedBlock(part: u32, down: u32, across: u32) -> Block {
  let at = placeOf(part, down, across);
  return Block(parts[at], parts[at + PITCH], parts[at + 2u * PITCH], parts[at + 3u * PITCH]);
}

fn stage(part: u32, down: u32, across: u32, block: Block) {
  @unroll for (var k = 0u; k < QUAD; k++) { parts[placeOf(part, down, across) + k * PITCH] = block[k]; }
}

// A block of the product of one staged part and the next.
fn product(part: u32, i: u32, j: u32, steps: u32) -> Block {
  var sum = Block();
  for (var k = 0u; k < steps; k++) { sum += stagedBlock(part + 1u, k, j) * stagedBlock(part, i, k); }
  return sum;
}

fn run(group: u32, member: u32) {
  if (group >= u.tasks) { return; }
  let pair = group % u.pairs;
  let tile = (group / u.pairs) % u.tiles;
  let matrix = group / (u.pairs * u.tiles);
  let other = otherOf(pair, tile);
  let isInner = tile < u.inner;
  let isLive = select(hasRotations(matrix, pair), needsInnerUpdate(matrix, pair, tile), isInner);
  // A pair with no rotations has not written them.
  let hasLeft = isLive & hasRotations(matrix, pair);
  let hasRight = isLive & isInner & hasRotations(matrix, other);
  let i = member / QUADS;
  let j = member % QUADS;
  let own = 4u * i * QUADS + j;
  let start = setAt(matrix, setOf(tile));
  let at = start + quadIn(blocksOf(u.round, pair), blocksOf(u.round, other), 4u * i, j);
  var block = Block();
  if (isLive) {
    block = blockAt(at, quadsInRow());
    stage(TILE, i, j, block);
  }
  if (hasLeft) { stage(LEFT, i, j, blockAt(rotationsOf(matrix, pair, setOf(tile)) + own, QUADS)); }
  if (hasRight) { stage(RIGHT, j, i, transpose(blockAt(rotationsOf(matrix, other, select(2u, 0u, SYMMETRIC)) + own, QUADS))); }
  workgroupBarrier();
  block += product(LEFT, i, j, select(0u, QUADS, hasLeft));
  workgroupBarrier();
  if (hasRight) { stage(TILE, i, j, block); }
  workgroupBarrier();
  block += product(TILE, i, j, select(0u, QUADS, hasRight));
  if (isLive) {
    setBlock(at, block);
    if (SYMMETRIC & isInner) { setBlock(start + quadIn(blocksOf(u.round, other), blocksOf(u.round, pair), 4u * j, i), transpose(block)); }
  }
}
