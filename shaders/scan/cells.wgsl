// What both schedules of a scan share. A stretch of a series is condensed into a Summary of what it does to the state.
//
// A summary can be wrong where the plain loop is right: a stretch's product may overflow though the state is zero. So `jump` says
// whether it trusts its answer, and if a scanner REPLAYS, an untrusted stretch is taken step by step.
//
// From a file in scanners/: State, stateOf(value), advance(state, item) and valueOf(state); Summary, blank(),
// extend(summary, item), merge(a, b) and jump(state, summary).

struct Cell {
  summary: Summary,
  entering: State,
}

struct Jump {
  state: State,
  trusted: bool,
}
