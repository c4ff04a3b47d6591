// Keeps the chosen values, in order. A workgroup takes a tile of whole blocks, and each thread a quad. The threads of a block add up
// their counts in workgroup memory, where they then gather the tile's values, so that those are written side by side.
//
// Generated: endOf(block), load(index), which gives four pairs of a choice (v0) and a value (v1), and write(position, value).

const TILE = 4u * WORKGROUP_SIZE;

var<workgroup> counts: array<u32, WORKGROUP_SIZE>;
var<workgroup> chosen: array<Value, TILE>;

fn startOf(block: u32) -> u32 { return select(u32(endOf(clamp(block, 1u, u.blocks) - 1u)), 0u, block == 0u); }

fn run(group: u32, lane: u32) {
  if (group * TILE >= u.count) { return; }
  let index = group * TILE + 4u * lane;
  var items: Items;
  if (index < u.count) { items = load(index); }
  let each = array(items.x, items.y, items.z, items.w);
  let takes = select(vec4(0u), vec4(items.x.v0, items.y.v0, items.z.v0, items.w.v0), index + vec4(0u, 1u, 2u, 3u) < vec4(u.count));
  counts[lane] = takes.x + takes.y + takes.z + takes.w;
  workgroupBarrier();
  let start = startOf(group * (TILE / BLOCK));
  var place = startOf(index / BLOCK) - start;
  for (var other = lane - lane % (BLOCK / 4u); other < lane; other++) { place += counts[other]; }
  @unroll for (var k = 0u; k < QUAD; k++) {
    if (takes[k] != 0u) { chosen[place] = each[k].v1; }
    place += takes[k];
  }
  workgroupBarrier();
  let count = min(startOf((group + 1u) * (TILE / BLOCK)) - start, TILE);
  let early = start & 31u;
  for (var i = lane; i < early + count; i += WORKGROUP_SIZE) {
    if (i >= early) { write(start + i - early, chosen[i - early]); }
  }
}
