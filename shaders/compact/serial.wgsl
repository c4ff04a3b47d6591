// Keeps the chosen values, in order. A thread takes one block, and is told where the block's share of the output ends.
// It stops once that share is full, so a block with nothing chosen is never read.
//
// Generated: endOf(block), and load(index), which gives four pairs of a choice (v0) and a value (v1).

var<private> place: u32;
var<private> end: u32;

// Writing a value that the next will overwrite costs a processor less than a branch that it cannot predict.
fn offer(item: Item) {
  if ((place < end) & (OVERWRITES | (item.v0 != 0u))) {
    write(place, item.v1);
  }
  place += item.v0;
}

fn run(group: u32, lane: u32) {
  let block = group * WORKGROUP_SIZE + lane;
  if (block * BLOCK >= u.count) { return; }
  place = select(u32(endOf(max(block, 1u) - 1u)), 0u, block == 0u);
  end = u32(endOf(block));
  let stop = min((block + 1u) * BLOCK, u.count);
  for (var index = block * BLOCK; (index < stop) & (place < end); index += 4u) {
    let items = load(index);
    offer(items.x);
    offer(items.y);
    offer(items.z);
    offer(items.w);
  }
}
