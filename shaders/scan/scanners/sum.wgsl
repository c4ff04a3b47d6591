// A cumulative sum of floats. A run's own sum can overflow where the state would have offset it, so a summary has the
// sum twice: as it is, and shrunk so far that it cannot overflow.

alias Summary = vec2f;

const SHRINK = 0x1p-32f;

fn advance(state: f32, item: f32) -> f32 { return state + item; }
fn blank() -> Summary { return vec2(0.0); }
fn extend(summary: Summary, item: f32) -> Summary { return summary + vec2(item, item * SHRINK); }
fn merge(a: Summary, b: Summary) -> Summary { return a + b; }

fn jump(state: f32, summary: Summary) -> Jump {
  return Jump(select((state * SHRINK + summary.y) / SHRINK, state + summary.x, isFinite(summary.x)), true);
}
