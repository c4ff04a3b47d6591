// Shares the steps of some series among threads.
//
// The values are blocks of [length, columns], and each column of a block is a series. A strip is some steps of one block, and a
// workgroup takes whole strips of `width` columns. Each thread has a run: consecutive steps of one series. If it is STAGED, the
// strips come into workgroup memory, and leave it, in the order of storage.
//
// What a kernel knows of a whole strip is a cell. The cells are series too, a level higher, and lie in `scratch` as the values would.
//
// The kernel gives itemAt(row, step), which may be asked for any step, and putItem(row, step, value).

// A spare word in every 32 puts the runs into different banks.
var<workgroup> tile: array<f32, TILE + TILE / 32u + 4u>;

struct Run {
  isActive: bool,
  block: u32,
  column: u32,
  row: u32,
  strip: u32,
  // Its position among the runs of its strip.
  index: u32,
  start: u32,
  count: u32,
  // Where its first step is in the tile.
  slot: u32,
}

// The run that starts `offset` steps into the workgroup's strip `local`.
fn runAt(group: u32, local: u32, offset: u32, across: u32) -> Run {
  let number = (group / u.slabs) * u.stripsPerGroup + local;
  var own: Run;
  own.block = number / u.strips;
  own.strip = number - own.block * u.strips;
  own.column = (group % u.slabs) * u.width + across;
  own.row = own.block * u.columns + own.column;
  own.start = own.strip * u.stripLength + offset;
  own.slot = (local * u.stripLength + offset) * u.width + across;
  own.isActive = (local < u.stripsPerGroup) & (own.block < u.blocks) & (own.column < u.columns);
  return own;
}

// The threads of one series' runs in a strip are `width` lanes apart.
fn runOf(group: u32, lane: u32) -> Run {
  let index = (lane / u.width) % u.runs;
  var own = runAt(group, lane / (u.width * u.runs), index * u.runLength, lane % u.width);
  own.index = index;
  own.count = select(0u, min(u.runLength, u.stripLength - index * u.runLength), own.isActive);
  return own;
}

fn cellOf(own: Run, first: u32, length: u32, step: u32) -> u32 { return first + (own.block * length + step) * u.columns + own.column; }

fn padded(slot: u32) -> u32 { return slot + (slot >> 5u); }
fn slotOf(own: Run, step: u32) -> u32 { return padded(own.slot + step * u.width); }

// Copies the items that lie `back` steps before the strips' own, in or out. They are one stretch of storage if they have all the
// columns, and else one for each step. The threads start where a line does, and go round.
fn copyStrips(group: u32, lane: u32, back: u32, isOut: bool) {
  let size = u.stripsPerGroup * u.stripLength * u.width;
  let stretch = select(u.width, size, u.slabs == 1u);
  let first = runAt(group, 0u, 0u, 0u);
  let origin = cellOf(first, 0u, u.length, first.start - back);
  for (var i = lane; i < size; i += WORKGROUP_SIZE) {
    let step = select(i / WORKGROUP_SIZE, 0u, u.slabs == 1u);
    let slot = step * stretch + (i + ((0u - origin - step * u.columns) & 31u)) % stretch;
    let local = slot / (u.stripLength * u.width);
    let place = runAt(group, local, slot / u.width - local * u.stripLength, slot % u.width);
    if (place.isActive) {
      if (isOut) { putItem(place.row, place.start - back, tile[padded(slot)]); } else { tile[padded(slot)] = itemAt(place.row, place.start - back); }
    }
  }
}
