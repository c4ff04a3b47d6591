// A cumulative product of floats. A plain loop that reaches zero or infinity stays there, so a run in which
// that may happen is replayed.

alias Summary = Growth;

fn advance(state: f32, item: f32) -> f32 { return state * item; }
fn blank() -> Summary { return noGrowth(); }
fn extend(summary: Summary, item: f32) -> Summary { return grow(summary, item); }
fn merge(a: Summary, b: Summary) -> Summary { return chain(a, b); }

fn jump(state: f32, summary: Summary) -> Jump {
  return Jump(grown(state, summary), isAbsorbing(state) | !(mayOverflow(state, summary) | mayUnderflow(state, summary)));
}
