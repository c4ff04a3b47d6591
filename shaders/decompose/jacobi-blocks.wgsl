// How block Jacobi keeps a matrix in scratch space.
//
// The rows are in blocks of HALF, which meet in pairs, round after round. A pair's tile on the diagonal is swept by itself, and the product of
// those rotations is then applied to the other tiles. The `u.sets` of a matrix are itself and its vectors. After them come each pair's
// rotations of both sides and whether it has any, the largest exponent in each quad of columns, and what the diagonal lacks.

const ROTATIONS = SIDE * QUADS;

fn quadsInRow() -> u32 { return u.pairs * QUADS; }
fn setAt(matrix: u32, s: u32) -> u32 { return matrix * u.span + s * u.pairs * u.pairs * ROTATIONS; }
fn rotationsAt(matrix: u32, pair: u32) -> u32 { return setAt(matrix, u.sets) + pair * (2u * ROTATIONS + 1u); }
fn flagAt(matrix: u32, pair: u32) -> u32 { return rotationsAt(matrix, pair) + 2u * ROTATIONS; }

fn element(matrix: u32, s: u32, row: u32, column: u32) -> f32 {
  let quad = scratch[setAt(matrix, s) + row * quadsInRow() + column / 4u];
  return bitcast<f32>(component(bitcast<vec4u>(quad), column));
}

// The first rows of a pair's two blocks, in a round.
fn blocksOf(round: u32, pair: u32) -> vec2u { return matched(2u * u.pairs, round, pair) * HALF; }

// Where a quad of what the diagonal of a pair's tile lacks is kept.
fn carriedAt(matrix: u32, blocks: vec2u, quad: u32) -> u32 {
  return rotationsAt(matrix, u.pairs) + quadsInRow() + quadIn(vec2u(), blocks, 0u, quad);
}

// Where a quad of a tile lies in its set.
fn quadIn(rows: vec2u, columns: vec2u, row: u32, quad: u32) -> u32 {
  let column = select(columns.x, columns.y - HALF, 4u * quad >= HALF) + 4u * quad;
  return (select(rows.x, rows.y - HALF, row >= HALF) + row) * quadsInRow() + column / 4u;
}
