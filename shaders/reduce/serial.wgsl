// A few short reductions, each by one thread from left to right. It is the shortest shader, and so the quickest to compile.
//
// Generated: load(output, step) and store(output, value).
// From a file in reducers/: Total, lift(value, step), combine(a, b), finish(total).

fn run(group: u32, lane: u32) {
  let output = group * WORKGROUP_SIZE + lane;
  if (output >= u.outputs) { return; }
  var total = lift(neutral(), 0x7fffffffu);
  for (var step = 0u; step < u.length; step++) { total = combine(total, lift(load(output, step), step)); }
  store(output, finish(total));
}
