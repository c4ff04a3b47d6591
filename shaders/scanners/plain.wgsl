// A scan by an associative scalar op, whose summary is a value like any other.
//
// Generated: join(a, b), the scalar op, and neutral().

alias Summary = State;

fn advance(state: State, item: State) -> State { return join(state, item); }
fn blank() -> Summary { return neutral(); }
fn extend(summary: Summary, item: State) -> Summary { return join(summary, item); }
fn merge(a: Summary, b: Summary) -> Summary { return join(a, b); }

fn jump(state: State, summary: Summary) -> Jump {
  if (REPLAYS) {
    // A run's float sum can overflow on its own, where the state would have offset it.
    let settled = isNan(state) | (bitcast<u32>(state) == bitcast<u32>(summary));
    return Jump(join(state, summary), isFinite(summary) | settled);
  } else {
    return Jump(join(state, summary), true);
  }
}
