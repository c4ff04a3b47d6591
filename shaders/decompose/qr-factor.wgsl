// Factors one panel of each matrix. One pass over the rows applies a reflector, and finds the products of the next column with all eight.
// Those give its norm, its effect on the later columns, and its coupling to the earlier reflectors. Each member of a team holds
// its first HELD rows in registers meanwhile.

fn times(a: Row, b: Row) -> Row { return Row(a[0] * b[0], a[1] * b[1]); }
fn picked(row: Row, unit: Row) -> f32 { return dot(row[0], unit[0]) + dot(row[1], unit[1]); }
fn filled(x: f32) -> Row { return Row(vec4(x), vec4(x)); }
fn sizesOf(row: Row) -> Row { return Row(abs(row[0]), abs(row[1])); }

// The powers of two that bring these sizes to about 2^50, where squares have the most room below them.
fn scalesFor(sizes: vec4f) -> vec4u { return clamp(304u - exponentsOf(sizes), vec4(1u), vec4(253u)) << vec4(23u); }

fn run(group: u32, lane: u32) {
  let matrix = taskOf(group, lane);
  if (matrix >= u.tasks) { return; }
  let member = memberOf(lane);
  let base = panelAt(matrix, u.panel);
  let top = u.panel * PANEL;
  let unheld = top + HELD * TEAM;
  var held: array<Row, max(HELD, 1u)>;
  @unroll for (var k = 0u; k < HELD; k++) {
    let row = top + k * TEAM + member;
    if (row < u.height) { held[k] = rowAt(base + row); }
    sums[0] += sizesOf(held[k]);
  }
  for (var row = unheld + member; row < u.height; row += TEAM) { sums[0] += sizesOf(rowAt(base + row)); }
  sumOverTeam(member);
  let low = scalesFor(sums[0][0]);
  let high = scalesFor(sums[0][1]);
  let unscale = Row(bitcast<vec4f>(0x7f000000u - low), bitcast<vec4f>(0x7f000000u - high));

  // A row becomes itself times `kept`, less `taken` times its element in the column before. At first that only scales it.
  var kept = Row(bitcast<vec4f>(low), bitcast<vec4f>(high));
  var taken = Row();
  var before = Row();
  for (var j = 0u; j <= PANEL; j++) {
    let unit = unitRow(j);
    sums = array(Row(), Row());
    let below = top + min(j + 1u, PANEL);
    @unroll for (var k = 0u; k < HELD; k++) {
      held[k] = times(held[k], kept) - picked(held[k], before) * taken;
      if (top + k * TEAM + member >= below) { sums[0] += picked(held[k], unit) * held[k]; }
    }
    for (var start = max(below, unheld) + member; start < u.height; start += CHUNK * TEAM) {
      var products = Row();
      for (var row = start; row < min(start + CHUNK * TEAM, u.height); row += TEAM) {
        let old = rowAt(base + row);
        let values = times(old, kept) - picked(old, before) * taken;
        setRow(base + row, values);
        products += picked(values, unit) * values;
      }
      sums[0] += products;
    }
    if (j == PANEL) { break; }
    let hasPivot = j % TEAM == member;
    @if (SHARES) {
      if (hasPivot) { sums[1] = held[0]; }
    } else {
      let old = rowAt(base + top + j);
      sums[1] = times(old, kept) - picked(old, before) * taken;
    }
    sumOverTeam(member);
    let first = sums[1];
    let pivot = picked(first, unit);
    let h = reflectorFor(pivot, pivot * pivot + picked(sums[0], unit));
    let products = first + h.factor * sums[0];
    if (hasPivot) {
      setRow(base + top + j, spliced(j, first, 1.0, Row()));
      setRow(base + u.height + j, times(spliced(j, Row(), h.beta, first - h.tau * products), unscale));
      setRow(base + u.height + PANEL + j, spliced(j, products, h.tau, Row()));
    }
    kept = spliced(j, filled(1.0), h.factor, filled(1.0));
    taken = spliced(j, Row(), 0.0, h.tau * h.factor * products);
    before = unit;
  }
  @unroll for (var k = 0u; k < HELD; k++) {
    let row = top + k * TEAM + member;
    if ((row >= top + PANEL) & (row < u.height)) { setRow(base + row, held[k]); }
  }
}
