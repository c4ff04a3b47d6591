// The schedule for hardware: a workgroup takes whole runs through its memory, and a thread has one entry of one column of one run.

// The vectors and then the matrices. A spare entry in every 16 puts the runs into different banks.
var<workgroup> tile: array<vec2f, TILE + TILE / 16u>;
// Steps use the two halves in turn, so that one barrier each is enough.
var<workgroup> states: array<vec2f, 2u * WORKGROUP_SIZE>;

fn padded(slot: u32) -> u32 { return slot + (slot >> 4u); }

// The row and the step of one of the workgroup's items.
fn locate(group: u32, item: u32) -> vec2u {
  let number = group * u.runsPerGroup + item / u.runLength;
  return vec2(number / u.runs, (number % u.runs) * u.runLength + item % u.runLength);
}

fn exists(place: vec2u) -> bool { return (place.x < u.rows) & (place.y < u.length); }

fn run(group: u32, lane: u32) {
  let items = u.runsPerGroup * u.runLength;
  let firstMatrix = items * SIZE;
  for (var slot = lane; slot < firstMatrix; slot += WORKGROUP_SIZE) {
    let place = locate(group, slot / SIZE);
    if (exists(place)) { tile[padded(slot)] = vectorAt(place.x, place.y, slot % SIZE); }
  }
  for (var slot = lane; slot < max(items * u.varies, 1u) * SIZE * SIZE; slot += WORKGROUP_SIZE) {
    let place = locate(group, slot / (SIZE * SIZE));
    if (exists(place)) { tile[padded(firstMatrix + slot)] = matrixAt(place.x, place.y, (slot / SIZE) % SIZE, slot % SIZE); }
  }

  let i = lane % SIZE;
  let column = u.firstColumn + (lane / SIZE) % u.columns;
  let firstItem = (lane / (SIZE * u.columns)) * u.runLength;
  let start = locate(group, firstItem);
  let isActive = (firstItem < items) & exists(start);
  var y = vec2(0.0);
  if (isActive) { y = entering(start.x, start.y / u.runLength, column, i); }
  for (var k = 0u; k < u.runLength; k++) {
    let own = (k & 1u) * WORKGROUP_SIZE + lane;
    states[own] = y;
    workgroupBarrier();
    if (isActive & (start.y + k < u.length)) {
      let slot = (firstItem + k) * SIZE + i;
      let entries = firstMatrix + ((firstItem + k) * u.varies * SIZE + i) * SIZE;
      var sum = select(vec2(0.0), tile[padded(slot)], column == SIZE);
      for (var j = 0u; j < SIZE; j++) { sum = addProduct(sum, tile[padded(entries + j)], states[own - i + j]); }
      y = normalised(sum);
      if (u.summarises == 0u) { tile[padded(slot)] = y; }
    }
  }

  if (u.summarises != 0u) {
    if (isActive) { putSummary(start.x, start.y / u.runLength, column, i, y); }
    return;
  }
  workgroupBarrier();
  for (var slot = lane; slot < firstMatrix; slot += WORKGROUP_SIZE) {
    let place = locate(group, slot / SIZE);
    if (exists(place)) { putState(place.x, place.y, slot % SIZE, tile[padded(slot)]); }
  }
}
