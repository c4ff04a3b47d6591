// Factors the strips from `left` to before `right` of a panel, one by one, and applies each to the panel's later strips.
//
// On a software adapter a matrix has one thread. On hardware it has a workgroup, whose members own every TEAM-th row of blocks. They
// work on a copy of the panel, behind the matrix, in which neighbours own neighbouring quads.

var<private> member: u32;
// For each step of the panel: the largest magnitude, and the complement of the first row that has it.
var<workgroup> votes: array<atomic<u32>, 8u * PANEL>;
// The two rows of an exchange, each with its records last.
var<workgroup> traded: array<vec4f, 2u * PANEL + 2u>;

fn placeOf(row: u32, strip: u32) -> u32 {
  @if (COOPERATES) {
    return quadAt(4u * u.down, 0u) + (4u * (strip - u.first) + (row & 3u)) * u.down + (row >> 2u);
  } else {
    return quadAt(row, strip);
  }
}

fn take(block: u32, strip: u32) -> Block { return loadQuads(placeOf(4u * block, strip), select(u.across, u.down, COOPERATES)); }

fn put(block: u32, strip: u32, m: Block) { storeQuads(placeOf(4u * block, strip), select(u.across, u.down, COOPERATES), m); }

fn firstOwned(block: u32) -> u32 { return block + ((member - block) & (TEAM - 1u)); }

fn owns(block: u32) -> bool { return firstOwned(block) == block; }

fn meet() {
  @if (COOPERATES) { storageBarrier(); }
}

// Brings the best of the members' candidates to row `k`, within the panel. Returns its quad of `strip`.
fn bringPivotUp(best: vec2u, k: u32, strip: u32) -> vec4f {
  @if (COOPERATES) {
    let vote = 2u * (k - 4u * u.first);
    atomicMax(&votes[vote], best.x);
    workgroupBarrier();
    if (atomicLoad(&votes[vote]) == best.x) { atomicMax(&votes[vote + 1u], ~best.y); }
    workgroupBarrier();
    let other = ~atomicLoad(&votes[vote + 1u]);
    for (var side = 0u; side < 2u; side++) {
      let row = select(k, other, side == 1u);
      if (owns(row >> 2u)) {
        for (var s = 0u; s < PANEL; s++) { traded[2u * s + side] = scratch[placeOf(row, u.first + s)]; }
        traded[2u * PANEL + side] = scratch[recordsAt(row)];
      }
    }
    workgroupBarrier();
    for (var side = 0u; side < 2u; side++) {
      let row = select(other, k, side == 1u);
      if (owns(row >> 2u)) {
        for (var s = 0u; s < PANEL; s++) { scratch[placeOf(row, u.first + s)] = traded[2u * s + side]; }
        scratch[recordsAt(row)] = vec4(traded[2u * PANEL + side].x, f32(other), 0.0, 0.0);
      }
    }
    return traded[2u * (strip - u.first) + 1u];
  } else {
    for (var s = u.first; s < u.end; s++) { exchangeQuads(quadAt(k, s), quadAt(best.y, s)); }
    exchangeQuads(recordsAt(k), recordsAt(best.y));
    scratch[recordsAt(k)].y = f32(best.y);
    return scratch[quadAt(k, strip)];
  }
}

fn factorWithPivots(strip: u32) {
  var best = vec2(0u, 4u * strip);
  for (var b = firstOwned(strip); b < u.down; b += TEAM) { best = bestPivot(best, take(b, strip), 4u * b, 4u * strip); }
  for (var k = 4u * strip; k < min(4u * strip + 4u, u.steps); k++) {
    let top = bringPivotUp(best, k, strip);
    best = vec2(0u, k + 1u);
    for (var b = firstOwned(strip); b < u.down; b += TEAM) {
      let block = eliminated(take(b, strip), 4u * b, k, top);
      put(b, strip, block);
      best = bestPivot(best, block, 4u * b, k + 1u);
    }
  }
  if (owns(strip)) {
    let diagonal = take(strip, strip);
    for (var s = strip + 1u; s < u.end; s++) { put(strip, s, solveUnitLower(diagonal, take(strip, s))); }
  }
}

fn factorSymmetric(strip: u32) {
  if (owns(strip)) { put(strip, strip, choleskyOf(take(strip, strip))); }
  meet();
  let diagonal = take(strip, strip);
  for (var b = firstOwned(strip + 1u); b < u.down; b += TEAM) { put(b, strip, transpose(solveLower(diagonal, transpose(take(b, strip))))); }
}

fn factor() {
  for (var strip = u.left; strip < u.right; strip++) {
    @if (SYMMETRIC) { factorSymmetric(strip); } else { factorWithPivots(strip); }
    meet();
    for (var s = strip + 1u; s < u.end; s++) {
      var above: Block;
      @if (SYMMETRIC) { above = transpose(take(s, strip)); } else { above = take(strip, s); }
      for (var b = firstOwned(select(strip + 1u, s, SYMMETRIC)); b < u.down; b += TEAM) { put(b, s, minusProduct(take(b, s), take(b, strip), above)); }
    }
  }
}

fn run(group: u32, lane: u32) {
  @if (COOPERATES) {
    if (group >= u.slots) { return; }
    start = group * u.size;
    member = lane;
    @if (!SYMMETRIC) {
      for (var i = lane; i < 8u * PANEL; i += TEAM) { atomicStore(&votes[i], 0u); }
      workgroupBarrier();
    }
    for (var b = firstOwned(u.first); b < u.down; b += TEAM) {
      for (var s = u.first; s < u.end; s++) { put(b, s, loadBlock(b, s)); }
    }
    factor();
    for (var b = firstOwned(u.first); b < u.down; b += TEAM) {
      for (var s = u.first; s < u.end; s++) { storeBlock(b, s, take(b, s)); }
    }
  } else {
    let slot = group * WORKGROUP_SIZE + lane;
    start = slot * u.size;
    if (slot < u.slots) { factor(); }
  }
}
