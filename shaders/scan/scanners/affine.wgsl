// The recurrence y = a * y + b. A run multiplies the state by the product of its `a`, and adds what it would
// have given from a state of zero.

alias State = f32;

struct Summary {
  growth: Growth,
  fromZero: f32,
  // The largest magnitude bits of any `b`: they tell an overflow from a non-finite input.
  largestInput: i32,
}

fn advance(state: f32, item: Item) -> f32 { return item.v0 * state + item.v1; }
fn stateOf(value: f32) -> State { return value; }
fn valueOf(state: State) -> f32 { return state; }
fn blank() -> Summary { return Summary(noGrowth(), 0.0, 0); }

fn extend(summary: Summary, item: Item) -> Summary {
  let largest = max(summary.largestInput, magnitudeBits(item.v1));
  return Summary(grow(summary.growth, item.v0), advance(summary.fromZero, item), largest);
}

fn merge(a: Summary, b: Summary) -> Summary {
  let jumped = jump(a.fromZero, b);
  return Summary(chain(a.growth, b.growth), nanIf(!jumped.trusted, jumped.state), max(a.largestInput, b.largestInput));
}

fn jump(state: f32, summary: Summary) -> Jump {
  let carried = grown(state, summary.growth);
  let next = carried + summary.fromZero;
  // Where the inputs hold back a state that the factors amplify, as in y = 2y - 1 from 1, the two terms cancel,
  // and the runs after this one would amplify their rounding error without bound.
  let cancels = (abs(carried) > 2.0 * abs(state)) & (16.0 * abs(next) < abs(carried));
  let hovers = (abs(carried) > abs(state)) & pointsAway(summary.fromZero, carried) & (abs(next - state) < 1e-4 * abs(carried));
  let inRange = isFinite(next) & (isSubnormal(state) | !mayOverflow(state, summary.growth));
  let stuck = isNan(state) | (isInf(state) & (summary.largestInput < 0x7f800000));
  return Jump(select(next, carried, stuck), stuck | (inRange & !cancels & !hovers));
}
