// The position of the largest (or smallest) value. As in NumPy a NaN beats every number, and the first of
// equals wins.

struct Total {
  rank: i32,
  step: i32,
}

// An integer that is higher for a better value.
fn rankOf(value: Value) -> i32 {
  let direction = select(-1, 0, LARGEST);
  @if (FLOAT) {
    let magnitude = magnitudeBits(value);
    return select(select(magnitude, -magnitude, isNegative(value)) ^ direction, 0x7fffffff, isNan(value));
  } else {
    return i32(u32(value) ^ select(0x80000000u, 0u, SIGNED)) ^ direction;
  }
}

fn lift(value: Value, step: u32) -> Total { return Total(rankOf(value), i32(step)); }

fn combine(a: Total, b: Total) -> Total {
  let second = (b.rank > a.rank) | ((b.rank == a.rank) & (b.step < a.step));
  return Total(max(a.rank, b.rank), select(a.step, b.step, second));
}

fn finish(total: Total) -> i32 { return total.step; }
