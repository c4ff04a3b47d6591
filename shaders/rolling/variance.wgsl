// A variance, or with `variant` its root, by Chan's rule for merging. The mean is kept as its distance from one of the values, so
// the digits that they all share cost nothing, and equal values have a variance of exactly 0.

struct Summary {
  count: u32,
  pivot: f32,
  offset: f32,
  squares: f32,
}

fn summaryOf(value: f32) -> Summary { return Summary(u32(isFinite(value)), select(0.0, value, isFinite(value)), 0.0, 0.0); }

fn merge(a: Summary, b: Summary) -> Summary {
  let count = a.count + b.count;
  let pivot = select(a.pivot, b.pivot, a.count == 0u);
  let gap = select(0.0, rounded(b.pivot - pivot) + rounded(b.offset - a.offset), b.count > 0u);
  let moved = gap * (f32(i32(b.count)) / f32(max(i32(count), 1)));
  return Summary(count, pivot, a.offset + moved, a.squares + (b.squares + moved * f32(i32(a.count)) * gap));
}

fn resultOf(summary: Summary) -> f32 {
  let variance = summary.squares / f32(i32(summary.count - u.ddof));
  return select(variance, sqrt(variance), (u.variant != 0u) & isFinite(variance));
}
