// What both schedules of an FFT's stage share. A row is named by its outer, part and inner positions.
//
// Generated: load(outer, part, inner, step), and store(outer, part, inner, step), which takes its value from `outgoing`.

var<private> outgoing: vec2f;

fn rowAt(position: u32) -> vec3u {
  let rest = position / u.inner;
  let outer = rest / u.parts;
  return vec3(outer, rest - outer * u.parts, position - rest * u.inner);
}

fn fetch(row: vec3u, k: u32) -> vec2f {
  let item = load(row.x, row.y, row.z, k);
  return vec2(item.v0, item.v1);
}

fn put(row: vec3u, k: u32, value: vec2f) {
  outgoing = value;
  store(row.x, row.y, row.z, k);
}

// exp(-2πi × k / whole). `quarterStep` has the bits of π / 2 / whole. The nearest quarter turn is taken off in integers, which is exact.
fn root(k: u32, whole: u32, quarterStep: u32) -> vec2f {
  let unit = bitcast<f32>(quarterStep);
  let quarters = i32(f32(i32(k)) * unit * 2.546479 + 0.5);
  let t = f32(quarters * i32(whole) - 4 * i32(k)) * unit;
  let z = t * t;
  let c = 1.0 - z * (0.5 - z * (1.0 / 24.0 - z * (1.0 / 720.0 - z * (1.0 / 40320.0))));
  let s = t - t * z * (1.0 / 6.0 - z * (1.0 / 120.0 - z * (1.0 / 5040.0 - z * (1.0 / 362880.0))));
  return select(vec2(c, s), vec2(s, -c), (quarters & 1) != 0) * select(1.0, -1.0, (quarters & 2) != 0);
}
