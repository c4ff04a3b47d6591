// Writes an expression of [blocks, rows, columns], some of whose loads have their neighbours down the rows. Those go through a tile
// in workgroup memory: they are read with the rows varying fastest, and used with the columns varying fastest.
//
// Generated: hold(block, row, column), which does those loads; stash(place) and unstash(place), which move them to and from the
// tile; and store(block, row, column).

// A spare word in every 32 puts the tile's columns into different banks.
fn padded(i: u32) -> u32 { return i + (i >> 5u); }

fn run(group: u32, lane: u32) {
  if (group >= u.groups) { return; }
  let extent = vec3(u.tileBlocks, u.tileRows, u.tileColumns);
  let corner = extent * vec3(group / (u.down * u.across), (group / u.across) % u.down, group % u.across);
  let size = vec3(u.blocks, u.rows, u.columns);
  let area = extent.y * extent.z;
  for (var i = lane; i < extent.x * area; i += WORKGROUP_SIZE) {
    let inside = vec3(i / area, i % extent.y, (i % area) / extent.y);
    let at = corner + inside;
    if (all(at < size)) {
      hold(at.x, at.y, at.z);
      stash(padded(inside.x * area + inside.y * extent.z + inside.z));
    }
  }
  workgroupBarrier();
  for (var i = lane; i < extent.x * area; i += WORKGROUP_SIZE) {
    let at = corner + vec3(i / area, (i % area) / extent.z, i % extent.z);
    if (all(at < size)) {
      unstash(padded(i));
      store(at.x, at.y, at.z);
    }
  }
}
