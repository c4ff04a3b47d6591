// The second pass of a variance, over deviations from the mean. Their sum would be zero if the mean were exact;
// subtracting its square cancels the mean's rounding error.

alias Total = vec2f;

fn lift(value: f32, step: u32) -> Total { return vec2(value, value * value); }
fn combine(a: Total, b: Total) -> Total { return a + b; }

fn finish(total: Total) -> f32 {
  return select(total.y, max(total.y - total.x * (total.x / f32(u.length)), 0.0), isFinite(total.y));
}
