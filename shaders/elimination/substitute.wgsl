// Solves with the triangle on a panel's diagonal: a thread for each strip. If PIVOTS, the panel's exchanges of rows come first, and are all
// that happens to a strip on its left.

fn run(group: u32, lane: u32) {
  let thread = group * WORKGROUP_SIZE + lane;
  let slot = thread / (u.right - u.left);
  let strip = u.left + thread % (u.right - u.left);
  if ((slot >= u.slots) | ((strip >= u.first) & (strip < u.end))) { return; }
  start = slot * u.size;
  @if (PIVOTS) {
    for (var k = 4u * u.first; k < min(4u * u.end, u.steps); k++) { exchangeQuads(quadAt(k, strip), quadAt(u32(scratch[recordsAt(k)].y), strip)); }
    if (strip < u.first) { return; }
  }
  var solved: array<Block, PANEL>;
  for (var i = 0u; i < u.end - u.first; i++) {
    let block = select(u.first + i, u.end - 1u - i, BACKWARD);
    var rest = loadBlock(block, strip);
    for (var j = 0u; j < i; j++) { rest = minusProduct(rest, loadBlock(block, select(u.first + j, u.end - 1u - j, BACKWARD)), solved[j]); }
    let diagonal = loadBlock(block, block);
    @if (PIVOTS) {
      rest = solveUnitLower(diagonal, rest);
    } else {
      @if (BACKWARD) { rest = solveUpper(diagonal, rest); } else { rest = solveLower(diagonal, rest); }
    }
    solved[i] = rest;
    storeBlock(block, strip, rest);
  }
}
