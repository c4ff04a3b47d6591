// Small matrices on hardware, in one dispatch. A workgroup stages several, and a team of its threads eliminates each.
//
// A row holds its coefficients, its right-hand sides and its origin. Columns are divided by their pivots only on the way out, which
// saves a barrier at each step. Teams beyond the last matrix repeat it, and write nothing.

var<workgroup> cells: array<f32, CELLS>;
var<private> own: u32;
var<private> exchanges: u32;

fn cellOf(slot: u32, row: u32, column: u32) -> u32 { return slot * u.size + row * u.pitch + column; }

fn pivotAt(matrix: u32, k: u32) -> f32 {
  return cells[cellOf(own, k, k)] * select(1.0, -1.0, (k == 0u) & ((exchanges & 1u) != 0u));
}

// The slot, row and column of element `i` of the workgroup's matrices.
fn elementOf(i: u32, columns: u32) -> vec3u { return vec3(i / (columns * u.rows), (i / columns) % u.rows, i % columns); }

// The first element that a thread takes, so that 32 neighbours keep to one line of memory wherever the workgroup's matrices start.
fn firstElement(first: u32, columns: u32, lane: u32) -> u32 { return (lane - first * u.rows * columns) % WORKGROUP_SIZE; }

fn stage(first: u32, lane: u32) {
  for (var i = firstElement(first, u.columns, lane); i < u.slots * u.rows * u.columns; i += WORKGROUP_SIZE) {
    let at = elementOf(i, u.columns);
    cells[cellOf(at.x, at.y, at.z)] = coefficient(min(first + at.x, u.count - 1u), at.y, at.z);
    if (at.z == 0u) { cells[cellOf(at.x, at.y, u.columns + u.sides)] = f32(at.y); }
  }
  @if (SOLVES) {
    for (var i = firstElement(first, u.sides, lane); i < u.slots * u.rows * u.sides; i += WORKGROUP_SIZE) {
      let at = elementOf(i, u.sides);
      cells[cellOf(at.x, at.y, u.columns + at.z)] = rightSide(min(first + at.x, u.count - 1u), at.y, at.z);
    }
  }
  workgroupBarrier();
}

// Every member finds the pivot for itself, as that is quicker than to agree on it.
fn bringPivotUp(k: u32, member: u32) {
  var best = vec2(0u, k);
  for (var row = k; row < u.rows; row++) {
    let size = u32(magnitudeBits(cells[cellOf(own, row, k)]));
    best = select(best, vec2(size, row), size > best.x);
  }
  exchanges += u32(best.y != k);
  workgroupBarrier();
  for (var column = member; column <= u.columns + u.sides; column += u.team) {
    let moved = cells[cellOf(own, k, column)];
    cells[cellOf(own, k, column)] = cells[cellOf(own, best.y, column)];
    cells[cellOf(own, best.y, column)] = moved;
  }
  workgroupBarrier();
}

// Takes multiples of row `k` off the rows from `top` to before `bottom`, from the column `left` on.
fn sweep(k: u32, top: u32, bottom: u32, left: u32, pivot: f32, member: u32) {
  for (var row = top + (member & (u.down - 1u)); row < bottom; row += u.down) {
    let factor = multiplier(cells[cellOf(own, row, k)], pivot);
    for (var column = left + member / u.down; column < select(u.columns + u.sides, row + 1u, SYMMETRIC); column += u.team / u.down) {
      cells[cellOf(own, row, column)] -= factor * cells[select(cellOf(own, k, column), cellOf(own, column, k), SYMMETRIC)];
    }
  }
  workgroupBarrier();
}

fn substitute(k: u32, member: u32) {
  for (var column = u.columns + member; column < u.columns + u.sides; column += u.team) {
    cells[cellOf(own, k, column)] = divide(cells[cellOf(own, k, column)], cells[cellOf(own, k, k)]);
  }
  workgroupBarrier();
  sweep(k, select(k + 1u, 0u, BACKWARD), select(u.rows, k, BACKWARD), u.columns, 1.0, member);
}

fn resultAt(slot: u32, row: u32, column: u32) -> f32 {
  @if (SOLVES) {
    return cells[cellOf(slot, row, u.columns + column)];
  } else {
    let value = cells[cellOf(slot, row, min(column, u.columns - 1u))];
    let k = min(column, u.steps - 1u);
    var pivot = cells[cellOf(slot, k, k)];
    @if (SYMMETRIC) { pivot = sqrtOf(pivot); }
    return select(select(value, pivot, SYMMETRIC), multiplier(value, pivot), column < row);
  }
}

fn run(group: u32, lane: u32) {
  let first = group * u.slots;
  let member = lane & (u.team - 1u);
  own = lane / u.team;
  stage(first, lane);
  @if (FACTORS) {
    for (var k = 0u; k < u.steps; k++) {
      @if (PIVOTS) { bringPivotUp(k, member); }
      sweep(k, k + 1u, u.rows, k + 1u, cells[cellOf(own, k, k)], member);
    }
  }
  @if (SOLVES) {
    for (var i = 0u; i < u.steps; i++) { substitute(select(i, u.steps - 1u - i, BACKWARD), member); }
  }
  if ((member == 0u) & (first + own < u.count)) { finishMatrix(first + own); }
  @if (!MULTIPLIES) {
    for (var i = firstElement(first, u.results, lane); i < u.slots * u.rows * u.results; i += WORKGROUP_SIZE) {
      let at = elementOf(i, u.results);
      let origin = u32(cells[cellOf(at.x, at.y, u.columns + u.sides)]);
      if (first + at.x < u.count) { writeEntry(first + at.x, at.y, at.z, resultAt(at.x, at.y, at.z), origin); }
    }
  }
}
