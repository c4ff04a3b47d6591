// Joins each update with the value in place.
//
// Generated: join(a, b) and neutral(), or with NATIVE joinAtomically(position, update).

// WebGPU has no float atomics, and a compare-and-swap loop lets one thread through at a time, so n threads on one
// place would take n² steps. Here a thread that loses the race either takes the value in place and joins it with its
// own, or puts its own down, and is done if the place was empty. It picks at random, so threads in lockstep pair up:
// each round finishes a fixed share of them.
fn joinInCrowd(position: i32, update: Value, index: u32) {
  let empty = bitcast<u32>(neutral());
  var held = update;
  var dice = index;
  var takes = false;
  loop {
    dice = dice * 0x9e3779b1u + 1u;
    takes = !takes & (dice >= 0x80000000u);
    let found = atomicExchange(&output[position], select(bitcast<u32>(held), empty, takes));
    if (!takes & (found == empty)) { break; }
    held = select(bitcast<Value>(found), join(bitcast<Value>(found), held), takes);
  }
}

fn put(position: i32, update: Value, index: u32) {
  @if (NATIVE) {
    joinAtomically(position, update);
  } else {
    let seen = atomicLoad(&output[position]);
    let swap = atomicCompareExchangeWeak(&output[position], seen, bitcast<u32>(join(bitcast<Value>(seen), update)));
    if (!swap.exchanged) { joinInCrowd(position, update, index); }
  }
}
