// Matrix products, tiled in workgroup memory. A workgroup is a grid of DOWN × 16 threads, and each keeps ROWS × COLUMNS sums,
// which lie a grid apart. It stages STEPS steps of both matrices at a time, each read in the order of its own memory.
//
// When SPLIT, workgroups take a part of the steps each, and a last pass adds the parts up by a tree.
//
// Generated: left(batch, row, step), right(batch, step, column) and store(batch, row, column, value). A matrix has its neighbours
// along the steps if LEFT_BY_STEPS or RIGHT_BY_STEPS.

const DOWN = WORKGROUP_SIZE / 16u;

// A cell is what one thread needs of one step.
var<workgroup> lefts: array<array<Value, ROWS>, STEPS * DOWN>;
var<workgroup> rights: array<array<Value, COLUMNS>, STEPS * 16u>;

// The cells of each step are shuffled, so that threads which write one after another along the steps use different banks.
fn cellOf(step: u32, thread: u32, threads: u32) -> u32 { return step * threads + ((thread ^ step) & (threads - 1u)); }

// The step and the row or column of element `i` of a staged piece. Only a NARROW one, at the edge of a small matrix, costs a division.
fn elementOf(i: u32, bySteps: bool, steps: u32, lines: u32, mostLines: u32) -> vec2u {
  var fastest = select(mostLines, STEPS, bySteps);
  @if (NARROW) { fastest = select(lines, steps, bySteps); }
  return select(vec2(i / fastest, i % fastest), vec2(i % fastest, i / fastest), bySteps);
}

// Past the last step both matrices read as zero, since either could hold a NaN there.
fn stage(batch: u32, corner: vec2u, start: u32, count: u32, lane: u32) {
  let steps = (count + 3u) & ~3u;
  let lines = min(vec2(DOWN * ROWS, 16u * COLUMNS), vec2(u.rows, u.columns) - corner);
  for (var i = lane; i < STEPS * DOWN * ROWS; i += WORKGROUP_SIZE) {
    let at = elementOf(i, LEFT_BY_STEPS, steps, lines.x, DOWN * ROWS);
    if ((at.x < steps) & (at.y < lines.x)) {
      var value = Value();
      if (at.x < count) { value = left(batch, corner.x + at.y, start + at.x); }
      lefts[cellOf(at.x, at.y, DOWN)][at.y / DOWN] = value;
    }
  }
  for (var i = lane; i < STEPS * 16u * COLUMNS; i += WORKGROUP_SIZE) {
    let at = elementOf(i, RIGHT_BY_STEPS, steps, lines.y, 16u * COLUMNS);
    if ((at.x < steps) & (at.y < lines.y)) {
      var value = Value();
      if (at.x < count) { value = right(batch, start + at.x, corner.y + at.y); }
      rights[cellOf(at.x, at.y, 16u)][at.y / 16u] = value;
    }
  }
}

fn multiply(task: u32, lane: u32) {
  let tile = task % u.tiles;
  let part = task / u.tiles;
  let batch = tile / (u.down * u.across);
  let corner = vec2((tile / u.across) % u.down, tile % u.across) * vec2(DOWN * ROWS, 16u * COLUMNS);
  let own = vec2(lane / 16u, lane % 16u);
  var sums: array<array<Value, COLUMNS>, ROWS>;
  let end = min((part + 1u) * u.run, u.steps);
  for (var start = part * u.run; start < end; start += STEPS) {
    let count = min(STEPS, end - start);
    stage(batch, corner, start, count, lane);
    workgroupBarrier();
    for (var step = 0u; step < count; step += 4u) {
      @unroll for (var k = 0u; k < QUAD; k++) {
        let a = lefts[cellOf(step + k, own.x, DOWN)];
        let b = rights[cellOf(step + k, own.y, 16u)];
        @unroll for (var i = 0u; i < ROWS; i++) {
          @unroll for (var j = 0u; j < COLUMNS; j++) { sums[i][j] += a[i] * b[j]; }
        }
      }
    }
    workgroupBarrier();
  }
  @unroll for (var i = 0u; i < ROWS; i++) {
    @unroll for (var j = 0u; j < COLUMNS; j++) {
      let at = corner + own + vec2(i * DOWN, j * 16u);
      if ((at.x < u.rows) & (at.y < u.columns)) {
        @if (SPLIT) {
          scratch[part * u.size + (batch * u.rows + at.x) * u.columns + at.y] = sums[i][j];
        } else {
          store(batch, at.x, at.y, sums[i][j]);
        }
      }
    }
  }
}

// 16 results side by side, each shared among DOWN threads.
fn addParts(group: u32, lane: u32) {
  let result = group * 16u + lane % 16u;
  var sum = Value();
  for (var part = lane / 16u; (part < u.parts) & (result < u.size); part += DOWN) { sum += scratch[part * u.size + result]; }
  rights[lane][0] = sum;
  for (var half = WORKGROUP_SIZE / 2u; half >= 16u; half /= 2u) {
    workgroupBarrier();
    if (lane < half) { rights[lane][0] += rights[lane + half][0]; }
  }
  if ((lane < 16u) & (result < u.size)) {
    store(result / (u.rows * u.columns), (result / u.columns) % u.rows, result % u.columns, rights[lane][0]);
  }
}

fn run(group: u32, lane: u32) {
  if (u.first + group >= u.end) { return; }
  @if (SPLIT) {
    if (u.addsParts != 0u) {
      addParts(group, lane);
      return;
    }
  }
  multiply(u.first + group, lane);
}
