// The way in and out, element by element. If each matrix has a thread and it STAGES them, a workgroup moves all of its own together, through
// its memory, so that neighbouring threads touch neighbouring elements.
//
// Generated: load(matrix, row, column) and write(position, value).

// ROOM is odd, which keeps the threads in different banks.
var<workgroup> staged: array<f32, ROOM * WORKGROUP_SIZE>;

fn matricesIn(group: u32) -> u32 { return min(u.count - min(group * WORKGROUP_SIZE, u.count), WORKGROUP_SIZE); }

fn stageInputs(group: u32, lane: u32) {
  @if (STAGES) {
    let size = u.rows * u.columns;
    for (var i = lane; i < matricesIn(group) * size; i += WORKGROUP_SIZE) {
      staged[i / size * ROOM + i % size] = load(group * WORKGROUP_SIZE + i / size, i % size / u.columns, i % u.columns);
    }
    workgroupBarrier();
  }
}

// An element of the input, with zeros around it.
fn input(matrix: u32, row: u32, column: u32) -> f32 {
  let at = min(vec3(matrix, row, column), vec3(u.count, u.rows, u.columns) - 1u);
  let isInside = all(at == vec3(matrix, row, column));
  @if (STAGES) {
    return select(0.0, staged[matrix % WORKGROUP_SIZE * ROOM + at.y * u.columns + at.z], isInside);
  } else {
    return select(0.0, load(at.x, at.y, at.z), isInside);
  }
}

// Sets an element of a factor of `size` elements, after factors of `before` elements.
fn put(matrix: u32, before: u32, size: u32, element: u32, value: f32) {
  @if (STAGES) {
    staged[matrix % WORKGROUP_SIZE * ROOM + before + element] = value;
  } else {
    write(u.count * before + matrix * size + element, value);
  }
}

fn flush(group: u32, lane: u32, before: u32, size: u32) {
  @if (STAGES) {
    workgroupBarrier();
    let start = u.count * before + group * WORKGROUP_SIZE * size;
    for (var i = lane; i < matricesIn(group) * size; i += WORKGROUP_SIZE) { write(start + i, staged[i / size * ROOM + before + i % size]); }
  }
}
