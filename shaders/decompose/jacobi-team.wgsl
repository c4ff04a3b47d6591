// Sweeps the diagonal tile of one pair of blocks, in workgroup memory. In each step HALF rotations are found, and then applied to all the
// 2 × 2 blocks at once. No barrier may depend on the data, so a team with nothing to do still meets, but does nothing in between.

const PITCH = SIDE + 1u;

// The tile, and then the products of the rotations of each side.
var<workgroup> tiles: array<f32, HELD * SIDE * PITCH>;
var<workgroup> rotations: array<vec4f, HALF>;
// The sweeps that have had something to do.
var<workgroup> busySweeps: array<atomic<u32>, 1>;

fn placesOf(s: u32, rows: vec2u, columns: vec2u) -> vec4u { return (s * SIDE + rows.xxyy) * PITCH + columns.xyxy; }
fn blockAt(at: vec4u) -> vec4f { return vec4(tiles[at.x], tiles[at.y], tiles[at.z], tiles[at.w]); }

fn setBlock(at: vec4u, block: vec4f) {
  @unroll for (var k = 0u; k < QUAD; k++) { tiles[at[k]] = block[k]; }
}

fn strayIn(block: vec4f) -> vec2f { return strayParts(block.x, block.y, block.z, block.w); }

fn rotateBlock(step: u32, p: u32, k: u32) {
  @unroll for (var s = 0u; s < HELD; s++) {
    let at = placesOf(s, matched(SIDE, step, p), matched(SIDE, step, k));
    let old = blockAt(at);
    let r = select(rotations[p].xy, rotations[p].zw, s == 2u);
    var block = vec4(rotated(r, old.x, old.z), rotated(r, old.y, old.w)).xzyw;
    if (s == 0u) {
      block = vec4(rotated(rotations[k].zw, block.x, block.y), rotated(rotations[k].zw, block.z, block.w));
      block = select(block, vec4(block.x, 0.0, 0.0, block.w), (k == p) & isStray(strayIn(old)));
    } else if (k == p) {
      block += departure(r);
    }
    setBlock(at, block);
  }
}

fn run(group: u32, member: u32) {
  if (group >= u.tasks) { return; }
  let matrix = group / u.pairs;
  let pair = group % u.pairs;
  let blocks = blocksOf(pair);
  let own = setAt(matrix, 0u);
  for (var i = member; i < ROTATIONS; i += TEAM) {
    let at = i / QUADS * PITCH + i % QUADS * 4u + vec4(0u, 1u, 2u, 3u);
    setBlock(at, scratch[own + quadIn(blocks, blocks, i / QUADS, i % QUADS)]);
    for (var s = 1u; s < HELD; s++) { setBlock(at + s * SIDE * PITCH, vec4f()); }
  }
  if (member == 0u) { atomicStore(&busySweeps[0], 0u); }
  workgroupBarrier();
  for (var sweep = 0u; sweep < u.sweeps; sweep++) {
    for (var i = member; i < SIDE * SIDE; i += TEAM) {
      let both = vec2(i / SIDE, i % SIDE);
      if (both.x < both.y && isStray(strayIn(blockAt(placesOf(0u, both, both))))) { atomicStore(&busySweeps[0], sweep + 1u); }
    }
    workgroupBarrier();
    let games = select(0u, HALF, atomicLoad(&busySweeps[0]) > sweep);
    for (var step = 0u; step < SIDE - 1u; step++) {
      if (member < games) {
        let both = matched(SIDE, step, member);
        let block = blockAt(placesOf(0u, both, both));
        rotations[member] = rotationsFor(block.x, block.w, strayIn(block));
      }
      workgroupBarrier();
      for (var i = member; i < games * HALF; i += TEAM) { rotateBlock(step, i / HALF, i % HALF); }
      workgroupBarrier();
    }
  }
  let isBusy = atomicLoad(&busySweeps[0]) > 0u;
  if (member == 0u) { scratch[flagAt(matrix, pair)] = vec4(f32(isBusy)); }
  for (var i = member; i < select(0u, HELD * ROTATIONS, isBusy); i += TEAM) {
    let at = select(rotationsAt(matrix, pair) + i - ROTATIONS, own + quadIn(blocks, blocks, i / QUADS, i % QUADS), i < ROTATIONS);
    scratch[at] = blockAt(i / QUADS * PITCH + i % QUADS * 4u + vec4(0u, 1u, 2u, 3u));
  }
}
