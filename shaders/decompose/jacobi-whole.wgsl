// A matrix of one tile, by one workgroup from start to end.

var<workgroup> largestBits: array<atomic<i32>, 1>;
var<workgroup> places: array<Place, SIDE>;

fn element(matrix: u32, s: u32, row: u32, column: u32) -> f32 {
  return tiles[(s * SIDE + row) * PITCH + column] + f32((s > 0u) & (row == column));
}

fn run(matrix: u32, member: u32) {
  if (matrix >= u.count) { return; }
  clearTiles(member);
  if (member == 0u) { atomicStore(&largestBits[0], 0); }
  workgroupBarrier();
  for (var i = member; i < u.rows * u.rows; i += TEAM) {
    let row = i / u.rows;
    let column = i % u.rows;
    if (SYMMETRIC & (column > row)) { continue; }
    let x = load(matrix, row, column);
    tiles[row * PITCH + column] = x;
    @if (SYMMETRIC) { tiles[column * PITCH + row] = x; }
    atomicMax(&largestBits[0], magnitudeBits(x));
  }
  workgroupBarrier();
  let exponent = u32(atomicLoad(&largestBits[0])) >> 23u;
  for (var i = member; i < SIDE * PITCH; i += TEAM) { tiles[i] = normalized(tiles[i], exponent); }
  sweepTile(member, u.rows + u.rows % 2u);
  if (member < u.rows) { places[member] = writeValue(matrix, member, exponent); }
  workgroupBarrier();
  for (var s = 1u; s < SETS; s++) {
    for (var k = member; k < u.rows * u.rows; k += TEAM) {
      let at = select(vec2(k % u.rows, k / u.rows), vec2(k / u.rows, k % u.rows), s == 2u);
      writeElement(matrix, s, at.x, at.y, places[at.x]);
    }
  }
}
