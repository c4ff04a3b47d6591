// Moves matrices into their panels if it LOADS, and else R or Q out of them. A thread takes one quad of a run of rows.
//
// Generated: load(matrix, row, column), which gives a quad, or write(position, value).

fn run(group: u32, lane: u32) {
  let task = taskOf(group, lane);
  if (task >= u.tasks) { return; }
  let quad = task % u.quads;
  let first = (task / u.quads) % u.runs * u.run;
  let matrix = task / (u.quads * u.runs);
  let places = 4u * quad + vec4(0u, 1u, 2u, 3u);
  let base = panelAt(matrix, u.isQ) + quad * pitch();
  @if (LOADS) {
    let column = min(places.x, (u.columns - 1u) & ~3u);
    for (var row = first; row < min(first + u.run, u.height); row++) {
      let values = load(matrix, min(row, u.rows - 1u), column);
      scratch[base + row] = select(vec4f(), values, places < vec4(select(0u, u.columns, row < u.rows)));
    }
  } else {
    let top = select(quad / 2u * PANEL, u.height, u.isQ != 0u);
    for (var row = first; row < min(first + u.run, u.rows); row++) {
      let stored = scratch[base + select(row, u.height + row % PANEL, row >= top)];
      let values = select(stored, vec4f(), row >= top + PANEL);
      let start = u.start + (matrix * u.rows + row) * u.columns;
      @unroll for (var k = 0u; k < QUAD; k++) {
        if (places[k] < u.columns) { write(start + places[k], values[k]); }
      }
    }
  }
}
