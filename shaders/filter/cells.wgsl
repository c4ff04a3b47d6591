// Carries a filter's state over the cells of one level. On the way up, each strip of them gives one cell of the level above. On the
// way down, each cell becomes the state at its end.
//
// Generated: State, plus(a, b) and overCell(state), the state after a cell's steps of silence.

fn run(group: u32, lane: u32) {
  let own = runOf(group, lane);
  if (!own.isActive) { return; }
  let summarises = u.summarises != 0u;
  var state = State();
  if (!summarises & (own.strip > 0u)) { state = scratch[cellOf(own, u.above, u.cells, own.strip - 1u)]; }
  for (var step = own.start; step < min(own.start + own.count, u.length); step++) {
    let cell = cellOf(own, u.first, u.length, step);
    state = plus(overCell(state), scratch[cell]);
    if (!summarises) { scratch[cell] = state; }
  }
  if (summarises) { scratch[cellOf(own, u.above, u.cells, own.strip)] = state; }
}
