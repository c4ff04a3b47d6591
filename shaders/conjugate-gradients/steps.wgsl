// Steps of conjugate gradients, of two passes each: one multiplies by the matrix, and one moves the vectors. Each pass leaves an inner
// product in `parts` parts, which everyone in the next adds up for themselves. On hardware a part is a workgroup's, and else a thread's.
//
// Generated: split(row), columnOf(entry) and valueOf(entry). The outputs are x, the residual, the direction and the status. `scratch` has
// the product, with room for `parts` whole runs, the parts of the residual's squared norm, and those of the curvature.

const WEIGHT = 0u;
const GOAL = 1u;
const TAKEN = 2u;

var<workgroup> terms: array<f32, STAGED>;

fn floatOf(bits: u32) -> f32 { return bitcast<f32>(bits); }

fn isLive(weight: f32) -> bool { return !isNan(weight) & !isZero(weight); }

fn nextDirection(row: u32, weight: f32) -> f32 { return floatOf(output2[row]) + weight * floatOf(output1[row]); }

// The sum over the workgroup.
fn joined(own: f32, lane: u32) -> f32 {
  @if (COOPERATES) {
    workgroupBarrier();
    terms[lane] = own;
    for (var half = WORKGROUP_SIZE / 2u; half > 0u; half /= 2u) {
      workgroupBarrier();
      if (lane < half) { terms[lane] += terms[lane + half]; }
    }
    workgroupBarrier();
    return terms[0];
  } else {
    return own;
  }
}

fn sumOfParts(first: u32, lane: u32) -> f32 {
  var sum = 0.0;
  for (var part = lane; part < u.parts; part += TEAM) { sum += scratch[u.parts * u.run + first + part]; }
  return joined(sum, lane);
}

fn termOf(entry: u32, weight: f32) -> f32 { return valueOf(entry) * nextDirection(columnOf(entry), weight); }

// Keeps an entry of the product, and returns its term of the curvature.
fn keep(row: u32, product: f32, weight: f32) -> f32 {
  scratch[row] = product;
  return select(0.0, product * nextDirection(min(row, u.size - 1u), weight), row < u.size);
}

fn splitAt(row: u32) -> u32 { return split(min(row, u.size)); }

// A row for each thread. The terms of them all are staged, so that they are read in order.
fn multiplyTogether(first: u32, lane: u32, weight: f32) -> f32 {
  let own = vec2(splitAt(first + lane), splitAt(first + lane + 1u));
  let end = splitAt(first + TEAM);
  var sum = 0.0;
  for (var start = split(first); start < end; start += STAGED) {
    workgroupBarrier();
    for (var i = lane; i < min(STAGED, end - start); i += TEAM) { terms[i] = termOf(start + i, weight); }
    workgroupBarrier();
    for (var entry = max(own.x, start); entry < min(own.y, start + STAGED); entry++) { sum += terms[entry - start]; }
  }
  return keep(first + lane, sum, weight);
}

// Four rows side by side, as a round of a loop is dear on a software adapter.
fn multiplyAlone(first: u32, weight: f32) -> f32 {
  var entries = vec4(split(first), splitAt(first + 1u), splitAt(first + 2u), splitAt(first + 3u));
  let ends = vec4(entries.yzw, splitAt(first + 4u));
  var sums: vec4f;
  for (; any(entries < ends); entries += vec4(1u)) {
    let at = min(entries, vec4(ends.w - 1u));
    sums += select(vec4f(), vec4(termOf(at.x, weight), termOf(at.y, weight), termOf(at.z, weight), termOf(at.w, weight)), entries < ends);
  }
  var curvature = 0.0;
  @unroll for (var i = 0u; i < QUAD; i++) { curvature += keep(first + i, sums[i], weight); }
  return curvature;
}

fn multiply(part: u32, lane: u32, end: u32) -> f32 {
  var weight: f32;
  if (u.isFirst != 0u) {
    weight = floatOf(output3[WEIGHT]);
  } else {
    let error = sumOfParts(0u, lane);
    weight = nanIf(!isFinite(error), select(divide(1.0, error), 0.0, error <= floatOf(output3[GOAL])));
    if (part + lane == 0u) { output3[WEIGHT] = bitcast<u32>(weight); }
  }
  if ((part + lane == 0u) & isLive(weight) & (end != 0u)) { output3[TAKEN] = bitcast<u32>(floatOf(output3[TAKEN]) + 1.0); }
  var curvature = 0.0;
  @if (COOPERATES) {
    // Its barriers may not depend on the weight.
    for (var first = part * u.run; first < end; first += TEAM) { curvature += multiplyTogether(first, lane, weight); }
  } else {
    for (var first = part * u.run; (first < end) & isLive(weight); first += 4u) { curvature += multiplyAlone(first, weight); }
  }
  return curvature;
}

// Here the outputs are bound as quads. A weight of 0 or NaN stands for the squared norm too, and so stays as it is.
fn advance(part: u32, lane: u32, end: u32) -> f32 {
  let weight = floatOf(output3[0].x);
  let distance = divide(1.0, sumOfParts(u.parts, lane));
  var errors: vec4f;
  for (var row = part * u.run + 4u * lane; (row < end) & isLive(weight); row += 4u * TEAM) {
    let quad = row >> 2u;
    let residual = bitcast<vec4f>(output1[quad]);
    let direction = bitcast<vec4f>(output2[quad]) + weight * residual;
    let rest = residual - distance * vec4(scratch[row], scratch[row + 1u], scratch[row + 2u], scratch[row + 3u]);
    output[quad] = bitcast<vec4u>(bitcast<vec4f>(output[quad]) + distance * direction);
    output1[quad] = bitcast<vec4u>(rest);
    output2[quad] = bitcast<vec4u>(direction);
    errors += select(vec4f(), rest * rest, row + vec4(0u, 1u, 2u, 3u) < vec4(end));
  }
  return select(weight, errors.x + errors.y + errors.z + errors.w, isLive(weight));
}

fn run(group: u32, thread: u32) {
  var part = group;
  @if (!COOPERATES) { part = group * WORKGROUP_SIZE + thread; }
  if (part >= u.parts) { return; }
  let lane = thread % TEAM;
  let end = min((part + 1u) * u.run, u.rows);
  var own: f32;
  @if (MULTIPLIES) { own = multiply(part, lane, end); } else { own = advance(part, lane, end); }
  let total = joined(own, lane);
  if (lane == 0u) { scratch[u.parts * u.run + select(0u, u.parts, MULTIPLIES) + part] = total; }
}
