// A cumulative sum of floats. Runs are joined in two floats, which is all but exact, and each result is what enters its run plus
// the run's own sum so far, rounded once. So a run ends just where the next starts, and a sum of positive numbers never falls.
//
// A run's own sum can overflow where the state would have offset it. So a summary also has its sum shrunk so far that it cannot
// overflow, and a state what the plain loop gives.

struct State {
  entering: vec2f,
  own: f32,
  plain: f32,
}

struct Summary {
  sum: vec2f,
  shrunk: f32,
}

const SHRINK = 0x1p-32f;

fn addPairs(a: vec2f, b: vec2f) -> vec2f {
  let sum = twoSum(a.x, b.x);
  return vec2(sum.x, sum.y + (a.y + b.y));
}

fn stateOf(value: f32) -> State { return State(vec2(value, 0.0), 0.0, value); }
fn advance(state: State, item: f32) -> State { return State(state.entering, rounded(state.own + item), state.plain + item); }

fn valueOf(state: State) -> f32 {
  let sum = addPairs(state.entering, vec2(state.own, 0.0));
  return select(state.plain, sum.x + sum.y, isFinite(sum.y));
}

fn blank() -> Summary { return Summary(vec2(0.0), 0.0); }
fn extend(summary: Summary, item: f32) -> Summary { return Summary(vec2(rounded(summary.sum.x + item), 0.0), summary.shrunk + item * SHRINK); }
fn merge(a: Summary, b: Summary) -> Summary { return Summary(addPairs(a.sum, b.sum), a.shrunk + b.shrunk); }

fn jump(state: State, summary: Summary) -> Jump {
  let sum = addPairs(state.entering, summary.sum);
  let rough = rounded(state.entering.x * SHRINK + summary.shrunk) * 0x1p32f;
  let next = select(vec2(rough, 0.0), twoSum(sum.x, sum.y), isFinite(sum.y));
  return Jump(State(next, 0.0, next.x), true);
}
