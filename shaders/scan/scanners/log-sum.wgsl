// The logarithm of a cumulative sum of exponentials. A run's own total is kept apart from what enters it, as each of its
// terms may be too small to change that.
//
// Generated: neutral().

alias State = vec2f;
alias Summary = f32;

fn stateOf(value: f32) -> State { return vec2(value, neutral()); }
fn advance(state: State, item: f32) -> State { return vec2(state.x, logAddExp(state.y, item)); }
fn valueOf(state: State) -> f32 { return logAddExp(state.x, state.y); }
fn blank() -> Summary { return neutral(); }
fn extend(summary: Summary, item: f32) -> Summary { return logAddExp(summary, item); }
fn merge(a: Summary, b: Summary) -> Summary { return logAddExp(a, b); }
fn jump(state: State, summary: Summary) -> Jump { return Jump(stateOf(logAddExp(state.x, summary)), true); }
