// A cumulative product of floats. The state is what the plain loop gives, and a correction for its rounding. That loop stays at
// zero or infinity once it gets there, so a run in which that may or may not happen is replayed.

alias State = vec2f;
alias Summary = Growth;

fn stateOf(value: f32) -> State { return vec2(value, 0.0); }

fn advance(state: State, item: f32) -> State {
  let product = twoProduct(state.x, item);
  // Near the bottom of the range, the parts of the correction would be flushed to zero.
  return vec2(product.x, select(0.0, product.y + state.y * item, magnitudeBits(product.x) > 0x10000000));
}

fn valueOf(state: State) -> f32 { return corrected(state.x, state.y); }
fn blank() -> Summary { return noGrowth(); }
fn extend(summary: Summary, item: f32) -> Summary { return grow(summary, item); }
fn merge(a: Summary, b: Summary) -> Summary { return chain(a, b); }

fn jump(state: State, summary: Summary) -> Jump {
  let value = valueOf(state);
  let over = mayOverflow(value, summary);
  let under = mayUnderflow(value, summary);
  let power = scaled(value).exponent;
  let vanishes = !over & (power + summary.lowest < -160.0);
  let explodes = !under & (power + summary.highest > 130.0);
  let limit = timesSign(select(infinity(), 0.0, vanishes), value) * summary.product.significand;
  let isSure = !isAbsorbing(value) & !isAbsorbing(summary.product.significand) & (vanishes | explodes);
  return Jump(stateOf(select(grown(value, summary), limit, isSure)), isAbsorbing(value) | isSure | !(over | under));
}
