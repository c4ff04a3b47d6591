// A workgroup sweeps the diagonal tile of one pair of blocks.

fn quadAt(i: u32) -> vec4u { return i / QUADS * PITCH + i % QUADS * 4u + vec4(0u, 1u, 2u, 3u); }

fn run(group: u32, member: u32) {
  if (group >= u.tasks) { return; }
  let matrix = group / u.pairs;
  let pair = group % u.pairs;
  let blocks = blocksOf(u.round, pair);
  let own = setAt(matrix, 0u);
  clearTiles(member);
  workgroupBarrier();
  for (var i = member; i < ROTATIONS; i += TEAM) { setBlock(quadAt(i), scratch[own + quadIn(blocks, blocks, i / QUADS, i % QUADS)]); }
  if (member < QUADS) {
    let values = scratch[carriedAt(matrix, blocks, member)];
    @unroll for (var k = 0u; k < QUAD; k++) { carried[4u * member + k] = values[k]; }
  }
  let isBusy = sweepTile(member, SIDE);
  if (isBusy & (member < QUADS)) {
    let first = 4u * member;
    scratch[carriedAt(matrix, blocks, member)] = vec4(carried[first], carried[first + 1u], carried[first + 2u], carried[first + 3u]);
  }
  if (member == 0u) { scratch[flagAt(matrix, pair)] = vec4(f32(isBusy)); }
  for (var i = member; i < select(0u, HELD * ROTATIONS, isBusy); i += TEAM) {
    let inTile = own + quadIn(blocks, blocks, i / QUADS, i % QUADS);
    scratch[select(rotationsAt(matrix, pair) + i - ROTATIONS, inTile, i < ROTATIONS)] = blockAt(quadAt(i));
  }
}
