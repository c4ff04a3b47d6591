// Block Jacobi with no teams. A thread SWEEPS one pair in one round, or UPDATES one of its sets. If it does both, it takes a matrix
// through whole sweeps by itself, and so can stop when they are done.

fn hasStrays(matrix: u32) -> bool {
  var found = false;
  for (var i = 1u; (i < u.rows) & !found; i++) {
    let own = element(matrix, 0u, i, i);
    for (var j = 0u; j < i; j++) {
      found |= isStray(strayParts(element(matrix, 0u, j, j), element(matrix, 0u, j, i), element(matrix, 0u, i, j), own));
    }
  }
  return found;
}

fn sweepMatrix(matrix: u32) {
  for (var sweep = 0u; sweep < u.wholeSweeps; sweep++) {
    let rounds = select(0u, 2u * u.pairs - 1u, hasStrays(matrix));
    for (var round = 0u; round < rounds; round++) {
      for (var pair = 0u; pair < u.pairs; pair++) { sweepPair(matrix, round, pair); }
      for (var task = 0u; task < u.pairs * u.sets; task++) { updateSet(matrix, round, task % u.pairs, task / u.pairs); }
    }
    if (rounds == 0u) { break; }
  }
}

fn run(group: u32, lane: u32) {
  let task = taskOf(group, lane);
  if (task >= u.tasks) { return; }
  @if (SWEEPS) {
    @if (UPDATES) { sweepMatrix(task); } else { sweepPair(task / u.pairs, u.round, task % u.pairs); }
  } else {
    updateSet(task / (u.pairs * u.sets), u.round, task % u.pairs, (task / u.pairs) % u.sets);
  }
}
