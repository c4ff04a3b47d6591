// Steps of conjugate gradients, of two passes each: one multiplies by the matrix, and one moves the vectors. Each pass leaves an inner
// product in `parts` parts, which everyone in the next adds up for themselves. On hardware a part is a workgroup's, and else a thread's.
//
// Generated: split(row), columnOf(entry) and valueOf(entry). The outputs are x, the residual, the direction and the status. `scratch` has
// the parts of the residual's squared norm, those of the curvature, and the product.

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
  for (var part = lane; part < u.parts; part += TEAM) { sum += scratch[first + part]; }
  return joined(sum, lane);
}

fn termOf(entry: u32, weight: f32) -> f32 { return valueOf(entry) * nextDirection(columnOf(entry), weight); }

// The product's entry `first + lane`. On hardware the terms of all the workgroup's rows are staged, so that they are read in order.
fn productAt(first: u32, lane: u32, weight: f32) -> f32 {
  let own = vec2(split(min(first + lane, u.size)), split(min(first + lane + 1u, u.size)));
  var sum = 0.0;
  @if (COOPERATES) {
    let end = split(min(first + TEAM, u.size));
    for (var start = split(first); start < end; start += STAGED) {
      workgroupBarrier();
      for (var i = lane; i < min(STAGED, end - start); i += TEAM) { terms[i] = termOf(start + i, weight); }
      workgroupBarrier();
      for (var entry = max(own.x, start); entry < min(own.y, start + STAGED); entry++) { sum += terms[entry - start]; }
    }
  } else {
    for (var entry = own.x; entry < own.y; entry++) { sum += termOf(entry, weight); }
  }
  return sum;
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
  var curvature = 0.0;
  // Barriers cannot depend on the weight.
  @if (!COOPERATES) { if (!isLive(weight)) { return curvature; } }
  for (var first = part * u.run; first < end; first += TEAM) {
    let product = productAt(first, lane, weight);
    if (first + lane < end) {
      scratch[2u * u.parts + first + lane] = product;
      curvature += product * nextDirection(first + lane, weight);
    }
  }
  return curvature;
}

// Once the weight is 0 or NaN it stands for the squared norm too, and so stays as it is.
fn advance(part: u32, lane: u32, end: u32) -> f32 {
  let weight = floatOf(output3[WEIGHT]);
  let distance = divide(1.0, sumOfParts(u.parts, lane));
  if (!isLive(weight)) { return weight; }
  if (part + lane == 0u) { output3[TAKEN] = bitcast<u32>(floatOf(output3[TAKEN]) + 1.0); }
  var error = 0.0;
  for (var row = part * u.run + lane; row < end; row += TEAM) {
    let residual = floatOf(output1[row]);
    let direction = floatOf(output2[row]) + weight * residual;
    let rest = residual - distance * scratch[2u * u.parts + row];
    output[row] = bitcast<u32>(floatOf(output[row]) + distance * direction);
    output1[row] = bitcast<u32>(rest);
    output2[row] = bitcast<u32>(direction);
    error += rest * rest;
  }
  return error;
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
  if (lane == 0u) { scratch[select(0u, u.parts, MULTIPLIES) + part] = total; }
}
