// A stable radix sort from the lowest digit, for long rows. It needs no subgroups and no waiting between workgroups.
//
// A workgroup takes a tile of a row, and each thread a run of the tile. For each digit of the keys: every tile counts
// its digits; one workgroup turns a row's counts into the place where each tile's share of each digit starts; and
// every tile counts again, thread by thread, and moves its pairs there.
//
// `scratch` holds two copies of the pairs of a key and a value, and then the counts by row, digit and tile.

const COUNT = 0u;
const SCAN = 1u;

// An odd stride, so that threads which walk different digits use different banks.
const STRIDE = WORKGROUP_SIZE + 1u;

// One counter for each digit and thread. WebGPU starts them at zero.
var<workgroup> counters: array<u32, DIGITS * STRIDE>;

fn counterOf(key: u32, lane: u32) -> u32 { return ((key >> u.shift) & (DIGITS - 1u)) * STRIDE + lane; }

fn tally(i: u32, lane: u32) { counters[counterOf(scratch[i].x, lane)]++; }

fn send(i: u32, lane: u32) {
  let pair = scratch[i];
  let counter = counterOf(pair.x, lane);
  let place = counters[counter];
  counters[counter] = place + 1u;
  scratch[place] = pair;
}

fn scanCounts(row: u32, lane: u32) {
  let total = DIGITS * u.tiles;
  let share = (total + WORKGROUP_SIZE - 1u) / WORKGROUP_SIZE;
  let start = u.counts + row * total + lane * share;
  let end = min(start + share, u.counts + (row + 1u) * total);
  var sum = 0u;
  for (var i = start; i < end; i++) { sum += scratch[i].x; }
  counters[lane] = sum;
  workgroupBarrier();
  var place = u.destination + row * u.length;
  for (var other = 0u; other < lane; other++) { place += counters[other]; }
  for (var i = start; i < end; i++) {
    let count = scratch[i].x;
    scratch[i] = vec2(place, 0u);
    place += count;
  }
}

// Counts the tile's digits. Then it either reports the totals, or moves each pair to its place.
fn sortTile(row: u32, tile: u32, lane: u32) {
  let base = u.source + row * u.length;
  let start = base + (tile * WORKGROUP_SIZE + lane) * u.run;
  let end = min(start + u.run, base + u.length);
  // Where the unrolled loops end.
  let middle = select(start + (end - start) / UNROLL * UNROLL, start, end < start);
  for (var i = start; i < middle; i += UNROLL) {
    @unroll for (var k = 0u; k < UNROLL; k++) { tally(i + k, lane); }
  }
  for (var i = middle; i < end; i++) { tally(i, lane); }
  workgroupBarrier();
  for (var digit = lane; digit < DIGITS; digit += WORKGROUP_SIZE) {
    let cell = u.counts + (row * DIGITS + digit) * u.tiles + tile;
    var place = select(scratch[cell].x, 0u, u.phase == COUNT);
    for (var counter = digit * STRIDE; counter < digit * STRIDE + WORKGROUP_SIZE; counter++) {
      let count = counters[counter];
      counters[counter] = place;
      place += count;
    }
    scratch[cell] = vec2(place, 0u);
  }
  if (u.phase == COUNT) { return; }
  workgroupBarrier();
  for (var i = start; i < middle; i += UNROLL) {
    @unroll for (var k = 0u; k < UNROLL; k++) { send(i + k, lane); }
  }
  for (var i = middle; i < end; i++) { send(i, lane); }
}

fn run(group: u32, lane: u32) {
  if (group >= u.groups) { return; }
  if (u.phase == SCAN) { scanCounts(group, lane); } else { sortTile(group / u.tiles, group % u.tiles, lane); }
}
