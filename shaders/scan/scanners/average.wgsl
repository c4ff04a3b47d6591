// The moving average y += a * (x - y), with items (a, x). As `1 - a` is never rounded, a small `a` keeps its digits, and the
// average stays within the range of its data. A run moves the state part of the way to a mean of its own.

alias State = f32;

struct Summary {
  mean: f32,
  // The share of the mean, and that of the state before. They add up to 1, and the smaller one is accurate.
  weight: f32,
  keep: f32,
  // Whether every `a` is from 0 to 1 and every `x` finite, and whether some `a` is 1.
  isPlain: u32,
  resets: u32,
}

fn blend(y: f32, x: f32, weight: f32, keep: f32) -> f32 {
  let gap = rounded(x - y);
  return select(keep * y + weight * x, select(x - keep * gap, y + weight * gap, weight < 0.5), isFinite(gap));
}

fn stateOf(value: f32) -> State { return value; }
fn advance(state: State, item: Item) -> State { return blend(state, item.v1, item.v0, 1.0 - item.v0); }
fn valueOf(state: State) -> f32 { return state; }
fn blank() -> Summary { return Summary(0.0, 0.0, 1.0, 1u, 0u); }

fn extend(summary: Summary, item: Item) -> Summary {
  let isPlain = (bitcast<u32>(item.v0) <= 0x3f800000u) & isFinite(item.v1);
  return merge(summary, Summary(item.v1, item.v0, 1.0 - item.v0, u32(isPlain), u32(item.v0 == 1.0)));
}

fn merge(a: Summary, b: Summary) -> Summary {
  let earlier = a.weight * b.keep;
  let weight = earlier + b.weight;
  let mean = select(blend(a.mean, b.mean, b.weight / weight, earlier / weight), 0.0, isSubnormal(weight));
  return Summary(mean, weight, select(a.keep * b.keep, 1.0 - weight, weight < 0.5), a.isPlain & b.isPlain, a.resets | b.resets);
}

fn jump(state: State, summary: Summary) -> Jump {
  let next = select(state, blend(state, summary.mean, summary.weight, summary.keep), isFinite(state));
  return Jump(next, isNan(state) | ((summary.isPlain != 0u) & (isFinite(state) | (summary.resets == 0u))));
}
