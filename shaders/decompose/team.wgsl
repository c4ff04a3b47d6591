// A task is done by a TEAM of threads. If it SHARES the work it is a whole workgroup, and else one thread, which meets no barrier.

fn taskOf(group: u32, lane: u32) -> u32 {
  @if (SHARES) { return group; } else { return group * WORKGROUP_SIZE + lane; }
}

fn memberOf(lane: u32) -> u32 {
  @if (SHARES) { return lane; } else { return 0u; }
}

// The biased exponents: 255 for a value that is not finite.
fn exponentsOf(x: vec4f) -> vec4u { return (bitcast<vec4u>(x) >> vec4(23u)) & vec4(255u); }

fn largestOf(x: vec4u) -> u32 { return max(max(x.x, x.y), max(x.z, x.w)); }

// The power of two that has a biased exponent, and its reciprocal. Both are normal.
fn powerAt(exponent: u32) -> f32 { return bitcast<f32>(clamp(exponent, 1u, 253u) << 23u); }
fn reciprocalAt(exponent: u32) -> f32 { return powerAt(254u - min(exponent, 254u)); }
