// Takes the product of a panel and the rows beside its diagonal off the rest of the matrix. This is nearly all the work on a large one.
// The terms are summed first, which rounds far less than to take each off. If SYMMETRIC, those rows are the panel transposed, and tiles above
// the diagonal are left out.
//
// A tile is HIGH × WIDE blocks. On hardware it has a workgroup, with a thread for each block, and on a software adapter one thread.

var<workgroup> lefts: array<vec4f, 4u * HIGH * PANEL>;
var<workgroup> rights: array<vec4f, 4u * PANEL * WIDE>;

fn rightBlock(step: u32, strip: u32) -> Block {
  @if (SYMMETRIC) { return transpose(loadBlock(strip, step)); } else { return loadBlock(step, strip); }
}

fn addTo(at: vec2u, sum: Block) {
  if ((at.x < u.bottom) & (at.y < u.right)) { storeBlock(at.x, at.y, loadBlock(at.x, at.y) + sum); }
}

fn updateTogether(corner: vec2u, lane: u32) {
  let steps = u.end - u.first;
  for (var i = lane; i < 4u * HIGH * PANEL; i += WORKGROUP_SIZE) {
    lefts[i] = scratch[quadAt(min(4u * corner.x + i / PANEL, 4u * u.bottom - 1u), min(u.first + i % PANEL, u.end - 1u))];
  }
  for (var i = lane; i < PANEL * WIDE; i += WORKGROUP_SIZE) {
    // Neighbouring threads take neighbouring quads.
    let at = select(vec2(i / WIDE, i % WIDE), vec2(i % PANEL, i / PANEL), SYMMETRIC);
    let block = rightBlock(min(u.first + at.x, u.end - 1u), min(corner.y + at.y, u.right - 1u));
    @unroll for (var k = 0u; k < QUAD; k++) { rights[(4u * at.x + k) * WIDE + at.y] = block[k]; }
  }
  workgroupBarrier();
  let own = vec2(lane / WIDE, lane % WIDE);
  var sum: Block;
  for (var step = 0u; step < steps; step++) {
    var a: Block;
    var b: Block;
    @unroll for (var k = 0u; k < QUAD; k++) {
      a[k] = lefts[(4u * own.x + k) * PANEL + step];
      b[k] = rights[(4u * step + k) * WIDE + own.y];
    }
    sum = minusProduct(sum, a, b);
  }
  addTo(corner + own, sum);
}

fn updateAlone(corner: vec2u) {
  let next = min(corner + 1u, vec2(u.bottom, u.right) - 1u);
  var sums: array<Block, 4>;
  for (var step = u.first; step < u.end; step++) {
    let a = loadBlock(corner.x, step);
    let b = rightBlock(step, corner.y);
    let below = loadBlock(next.x, step);
    let beside = rightBlock(step, next.y);
    sums = array(minusProduct(sums[0], a, b), minusProduct(sums[1], a, beside), minusProduct(sums[2], below, b), minusProduct(sums[3], below, beside));
  }
  @unroll for (var k = 0u; k < QUAD; k++) { addTo(corner + vec2(k / 2u, k % 2u), sums[k]); }
}

fn run(group: u32, lane: u32) {
  var task = group;
  @if (!COOPERATES) { task = group * WORKGROUP_SIZE + lane; }
  let tiles = (vec2(u.bottom - u.top, u.right - u.left) + vec2(HIGH, WIDE) - 1u) / vec2(HIGH, WIDE);
  let slot = task / (tiles.x * tiles.y);
  let corner = vec2(u.top, u.left) + vec2((task / tiles.y) % tiles.x, task % tiles.y) * vec2(HIGH, WIDE);
  if ((slot >= u.slots) | (SYMMETRIC & (corner.y >= corner.x + HIGH))) { return; }
  start = slot * u.size;
  @if (COOPERATES) { updateTogether(corner, lane); } else { updateAlone(corner); }
}
