// The way out of a sort: the values of the sorted pairs in `scratch` go to the store, a quad for each thread.
//
// Generated: store(row, step, values).

fn run(group: u32, lane: u32) {
  let thread = group * WORKGROUP_SIZE + lane;
  if (thread >= u.rows * u.parts) { return; }
  let row = thread / u.parts;
  let step = (thread - row * u.parts) * 4u;
  let at = u.source + row * u.length + min(step + vec4(0u, 1u, 2u, 3u), vec4(u.length - 1u));
  store(row, step, bitcast<vec4<Value>>(vec4(scratch[at.x].y, scratch[at.y].y, scratch[at.z].y, scratch[at.w].y)));
}
