// A scan by an associative scalar op, whose summary is a value like any other.
//
// Generated: join(a, b), the scalar op, and neutral().

alias State = Value;
alias Summary = Value;

fn advance(state: State, item: State) -> State { return join(state, item); }
fn stateOf(value: Value) -> State { return value; }
fn valueOf(state: State) -> Value { return state; }
fn blank() -> Summary { return neutral(); }
fn extend(summary: Summary, item: State) -> Summary { return join(summary, item); }
fn merge(a: Summary, b: Summary) -> Summary { return join(a, b); }
fn jump(state: State, summary: Summary) -> Jump { return Jump(join(state, summary), true); }
