// A sum in two floats, or with `variant` a mean.

struct Summary {
  count: u32,
  high: f32,
  low: f32,
}

fn summaryOf(value: f32) -> Summary { return Summary(u32(isFinite(value)), select(0.0, value, isFinite(value)), 0.0); }

fn merge(a: Summary, b: Summary) -> Summary {
  let sum = twoSum(a.high, b.high);
  return Summary(a.count + b.count, sum.x, sum.y + (a.low + b.low));
}

fn resultOf(summary: Summary) -> f32 {
  let count = select(1.0, f32(summary.count), u.variant != 0u);
  let quotient = rounded(summary.high / count);
  let back = twoProduct(quotient, count);
  return corrected(quotient, (rounded(rounded(summary.high - back.x) - back.y) + summary.low) / count);
}
