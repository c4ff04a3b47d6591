// Many updates for few positions, on a software adapter. Each thread joins a long run of them in bins of its own, with no atomics, and
// then a thread for each position joins those. A bin of a float SUM also keeps what rounding has left out.
//
// Generated: join(a, b) and neutral(). `scratch` holds the bins, thread after thread.

var<private> firstBin: u32;

fn joined(bin: Bin, update: Value) -> Bin {
  @if (SUM) {
    let sum = twoSum(bin.x, update);
    return vec2(sum.x, sum.y + bin.y);
  } else {
    return join(bin, update);
  }
}

fn put(position: u32, update: Value, index: u32) { scratch[firstBin + position] = joined(scratch[firstBin + position], update); }

fn run(group: u32, lane: u32) {
  let thread = group * WORKGROUP_SIZE + lane;
  if (u.joinsBins == 0u) {
    if (thread >= u.threads) { return; }
    firstBin = thread * u.room;
    @if (!ZEROED) {
      for (var i = 0u; i < u.size; i++) { scratch[firstBin + i] = Bin(neutral()); }
    }
    for (var index = thread * u.run; index < min((thread + 1u) * u.run, u.count); index += WIDTH) { take(index); }
  } else if (thread < u.size) {
    var total = Bin(neutral());
    for (var other = 0u; other < u.threads; other++) {
      let bin = scratch[other * u.room + thread];
      @if (SUM) { total = joined(total + vec2(0.0, bin.y), bin.x); } else { total = join(total, bin); }
    }
    total = joined(total, bitcast<Value>(output[thread]));
    @if (SUM) { write(thread, corrected(total.x, total.y)); } else { write(thread, total); }
  }
}
