// The least value, or with `variant` the greatest, which is the least of their negatives.

struct Summary {
  count: u32,
  least: f32,
}

fn oriented(value: f32) -> f32 { return bitcast<f32>(bitcast<u32>(value) ^ (u.variant * 0x80000000u)); }
fn summaryOf(value: f32) -> Summary { return Summary(u32(isFinite(value)), oriented(value)); }

fn merge(a: Summary, b: Summary) -> Summary {
  return Summary(a.count + b.count, select(a.least, b.least, (b.count > 0u) & ((a.count == 0u) | (b.least < a.least))));
}

fn resultOf(summary: Summary) -> f32 { return oriented(summary.least); }
