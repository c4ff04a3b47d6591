// Passes blocks of eight columns C through the reflectors of one panel, as two matrix products: W = Vᵀ C, and C - V T W. T is never
// formed; its product is a substitution with the coupling.
//
// If it FORMS Q, the panels come last to first, and the blocks start as the identity. Each lies one slot to the right, where the
// reflectors have been used by then. What no later panel has reached is still the identity, and has not been stored.

fn blockRow(base: u32, block: u32, row: u32) -> Row {
  let stored = rowAt(base + row);
  @if (FORMS) {
    let isStored = (block != u.panel) & (row >= u.storedFrom);
    let unit = unitRow(row - block * PANEL);
    return Row(select(unit[0], stored[0], isStored), select(unit[1], stored[1], isStored));
  } else {
    return stored;
  }
}

fn run(group: u32, lane: u32) {
  let task = taskOf(group, lane);
  if (task >= u.tasks) { return; }
  let member = memberOf(lane);
  let matrix = task / u.blocks;
  let slot = u.panel + 1u + task % u.blocks;
  let reflectors = panelAt(matrix, u.panel);
  let base = panelAt(matrix, slot);
  let top = u.panel * PANEL + member;
  for (var start = top; start < u.height; start += CHUNK * TEAM) {
    // SwiftShader would clear a variable with no initializer only in the first round.
    var products = array<Row, PANEL>();
    for (var row = start; row < min(start + CHUNK * TEAM, u.height); row += TEAM) {
      let v = rowAt(reflectors + row);
      let c = blockRow(base, slot - 1u, row);
      @unroll for (var k = 0u; k < PANEL; k++) { products[k] += v[k / 4u][k % 4u] * c; }
    }
    @unroll for (var k = 0u; k < PANEL; k++) { sums[k] += products[k]; }
  }
  sumOverTeam(member);
  @unroll for (var i = 0u; i < PANEL; i++) {
    const j = select(i, PANEL - 1u - i, FORMS);
    let coupling = rowAt(reflectors + u.height + PANEL + j);
    @if (FORMS) { sums[j] *= coupling[j / 4u][j % 4u]; }
    @unroll for (var k = 0u; k < PANEL; k++) {
      if (k < j) { sums[select(j, k, FORMS)] -= coupling[k / 4u][k % 4u] * sums[select(k, j, FORMS)]; }
    }
    @if (!FORMS) { sums[j] *= coupling[j / 4u][j % 4u]; }
  }
  for (var row = top; row < u.height; row += TEAM) {
    let v = rowAt(reflectors + row);
    var change = Row();
    @unroll for (var k = 0u; k < PANEL; k++) { change += v[k / 4u][k % 4u] * sums[k]; }
    setRow(base + row, blockRow(base, slot - 1u, row) - change);
  }
}
