// The way into a sort. Each thread takes a BLOCK of a row, and if it RANKS, puts it in order in its registers. The
// pairs go to `scratch`, unless the block is the WHOLE row.
//
// Generated: load(row, step), which gives four pairs of a key (v0) and a value (v1), and store(row, step, value).

// Signed, as not every processor compares unsigned vectors.
alias Keys = array<i32, BLOCK>;

fn rankIn(keys: Keys, own: u32) -> u32 {
  var ahead = 0u;
  @unroll for (var k = 0u; k < BLOCK; k++) { ahead += select(0u, 1u, select((keys[k] < keys[own]), (keys[k] <= keys[own]), k < own)); }
  return ahead;
}

fn run(group: u32, lane: u32) {
  let thread = group * WORKGROUP_SIZE + lane;
  if (thread >= u.rows * u.parts) { return; }
  let row = thread / u.parts;
  let start = (thread - row * u.parts) * BLOCK;
  var quads: array<Items, QUADS>;
  @unroll for (var k = 0u; k < QUADS; k++) { quads[k] = load(row, min(start + 4u * k, (u.length - 1u) & ~3u)); }
  var keys: Keys;
  var items: array<Item, BLOCK>;
  @unroll for (var k = 0u; k < BLOCK; k++) {
    items[k] = array(quads[k / 4u].x, quads[k / 4u].y, quads[k / 4u].z, quads[k / 4u].w)[k % 4u];
    // Places past the end rank last.
    keys[k] = select(i32(items[k].v0 ^ 0x80000000u), 0x7fffffff, start + k >= u.length);
  }
  @unroll for (var k = 0u; k < BLOCK; k++) {
    var step = start + k;
    @if (RANKS) { step = start + rankIn(keys, k); }
    if (step < u.length) {
      @if (WHOLE) {
        store(row, step, items[k].v1);
      } else {
        scratch[row * u.length + step] = vec2(items[k].v0, bitcast<u32>(items[k].v1));
      }
    }
  }
}
