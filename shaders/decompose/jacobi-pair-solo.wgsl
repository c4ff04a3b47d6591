// Sweeps the diagonal tile of one pair of blocks, in one thread's registers.

fn sweepPair(matrix: u32, round: u32, pair: u32) {
  let blocks = blocksOf(round, pair);
  held = array<Square, HELD>();
  @unroll for (var row = 0u; row < SIDE; row++) {
    @unroll for (var quad = 0u; quad < QUADS; quad++) {
      let values = scratch[setAt(matrix, 0u) + quadIn(blocks, blocks, row, quad)];
      @unroll for (var k = 0u; k < QUAD; k++) { held[0][row][4u * quad + k] = values[k]; }
    }
  }
  @unroll for (var quad = 0u; quad < QUADS; quad++) {
    let values = scratch[carriedAt(matrix, blocks, quad)];
    @unroll for (var k = 0u; k < QUAD; k++) { carried[4u * quad + k] = values[k]; }
  }
  scratch[flagAt(matrix, pair)] = vec4(f32(sweepAll()));
  @unroll for (var quad = 0u; quad < QUADS; quad++) {
    scratch[carriedAt(matrix, blocks, quad)] = vec4(carried[4u * quad], carried[4u * quad + 1u], carried[4u * quad + 2u], carried[4u * quad + 3u]);
  }
  @unroll for (var s = 0u; s < HELD; s++) {
    @unroll for (var row = 0u; row < SIDE; row++) {
      @unroll for (var quad = 0u; quad < QUADS; quad++) {
        let own = setAt(matrix, 0u) + quadIn(blocks, blocks, row, quad);
        let at = select(rotationsAt(matrix, pair) + (s / 2u) * ROTATIONS + row * QUADS + quad, own, s == 0u);
        let values = held[s][row];
        scratch[at] = vec4(values[4u * quad], values[4u * quad + 1u], values[4u * quad + 2u], values[4u * quad + 3u]);
      }
    }
  }
}
