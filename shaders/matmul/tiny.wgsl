// Many tiny matrix products on hardware: a thread for each result, so that neighbouring threads read the same few lines.
//
// Generated: left(batch, row, step), right(batch, step, column) and store(batch, row, column, value).

fn run(group: u32, lane: u32) {
  let result = group * WORKGROUP_SIZE + lane;
  if (result >= u.size) { return; }
  let batch = result / (u.rows * u.columns);
  let row = (result / u.columns) % u.rows;
  let column = result % u.columns;
  var sum = Value();
  for (var step = 0u; step < u.steps; step++) { sum += left(batch, row, step) * right(batch, step, column); }
  store(batch, row, column, sum);
}
