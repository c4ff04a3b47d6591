// A short stage of an FFT, with a thread for each row.
//
// Generated: butterfly(row), which fetches the row, transforms it, and puts it.

fn run(group: u32, lane: u32) {
  let thread = group * WORKGROUP_SIZE + lane;
  if (thread < u.rows) { butterfly(rowAt(thread)); }
}
