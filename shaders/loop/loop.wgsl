// Runs a user's function along each row, one step after another. Between dispatches the state waits in `scratch`.
//
// Generated: initial(position), load(row, step), advance(state, item) and store(part, row, step, value).

alias State = array<Value, PARTS>;

fn run(group: u32, lane: u32) {
  let row = group * WORKGROUP_SIZE + lane;
  if (row >= u.rows) { return; }
  var state: State;
  @unroll for (var k = 0u; k < PARTS; k++) {
    state[k] = select(scratch[k * u.rows + row], initial(k * u.rows + row), u.start == 0u);
  }
  for (var step = u.start; step < u.end; step++) {
    state = advance(state, load(row, step));
    @unroll for (var k = 0u; k < PARTS; k++) { store(k, row, step, state[k]); }
  }
  @unroll for (var k = 0u; k < PARTS; k++) { scratch[k * u.rows + row] = state[k]; }
}
