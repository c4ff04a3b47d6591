// Jacobi sweeps on a tile in workgroup memory. In each step a rotation is found for every two rows, and then applied to all the
// 2 × 2 blocks at once. No barrier may depend on the data, so a team with nothing to do still meets, but does nothing in between.

const PITCH = SIDE + 1u;

// The tile, and then the products of the rotations of each side.
var<workgroup> tiles: array<f32, HELD * SIDE * PITCH>;
var<workgroup> rotations: array<vec4f, HALF>;
// What the diagonal lacks. See `diagonalAfter`.
var<workgroup> carried: array<f32, SIDE>;
// The sweeps that have had something to do.
var<workgroup> busySweeps: array<atomic<u32>, 1>;

fn placesOf(s: u32, rows: vec2u, columns: vec2u) -> vec4u { return (s * SIDE + rows.xxyy) * PITCH + columns.xyxy; }
fn blockAt(at: vec4u) -> vec4f { return vec4(tiles[at.x], tiles[at.y], tiles[at.z], tiles[at.w]); }

fn setBlock(at: vec4u, block: vec4f) {
  @unroll for (var k = 0u; k < QUAD; k++) { tiles[at[k]] = block[k]; }
}

fn strayIn(block: vec4f) -> vec2f { return strayParts(block.x, block.y, block.z, block.w); }

fn rotateBlock(side: u32, step: u32, p: u32, k: u32) {
  @unroll for (var s = 0u; s < HELD; s++) {
    let at = placesOf(s, matched(side, step, p), matched(side, step, k));
    let old = blockAt(at);
    let r = select(rotations[p].xy, rotations[p].zw, s == 2u);
    var block = vec4(rotated(r, old.x, old.z), rotated(r, old.y, old.w)).xzyw;
    if (s == 0u) {
      block = vec4(rotated(rotations[k].zw, block.x, block.y), rotated(rotations[k].zw, block.z, block.w));
      if ((k == p) & isStray(strayIn(old))) {
        let rows = matched(side, step, p);
        let diagonal = diagonalAfter(rotations[p], old, vec2(carried[rows.x], carried[rows.y]));
        block = vec4(diagonal.x, 0.0, 0.0, diagonal.y);
        carried[rows.x] = diagonal.z;
        carried[rows.y] = diagonal.w;
      }
    } else if (k == p) {
      block += departure(r);
    }
    setBlock(at, block);
  }
}

fn clearTiles(member: u32) {
  for (var i = member; i < HELD * SIDE * PITCH; i += TEAM) { tiles[i] = 0.0; }
  for (var i = member; i < SIDE; i += TEAM) { carried[i] = 0.0; }
  if (member == 0u) { atomicStore(&busySweeps[0], 0u); }
}

// Takes `u.sweeps` sweeps over the first `side` rows, an even number, and returns whether anything was rotated.
fn sweepTile(member: u32, side: u32) -> bool {
  workgroupBarrier();
  for (var sweep = 0u; sweep < u.sweeps; sweep++) {
    for (var i = member; i < SIDE * side; i += TEAM) {
      let both = vec2(i / SIDE, i % SIDE);
      if (both.x < both.y && isStray(strayIn(blockAt(placesOf(0u, both, both))))) { atomicStore(&busySweeps[0], sweep + 1u); }
    }
    workgroupBarrier();
    let games = select(0u, side / 2u, atomicLoad(&busySweeps[0]) > sweep);
    for (var step = 0u; step < side - 1u; step++) {
      if (member < games) {
        let both = matched(side, step, member);
        let block = blockAt(placesOf(0u, both, both));
        rotations[member] = rotationsFor(block.x, block.w, strayIn(block));
      }
      workgroupBarrier();
      for (var i = member; i < games * games; i += TEAM) { rotateBlock(side, step, i / games, i % games); }
      workgroupBarrier();
    }
  }
  return atomicLoad(&busySweeps[0]) > 0u;
}
