// Reduce-then-scan by workgroups, in linear work and with no waiting between them.
//
// The values are blocks of [length, columns], and each column of a block is a series. A tile is some steps of some series. It comes
// into workgroup memory, and leaves it, in the order of storage. In between each thread has a chunk of one series: it summarises
// that, the state is carried over bands of chunks and then within each band, and the thread does the plain loop.
//
// A workgroup takes a span of a few tiles. If a series has several spans, a first pass summarises each, and a second carries the
// state over them in the same way, with summaries in the place of items.
//
// Generated: initial(series), load(position), store(position, value), loadSkew(position), storeSkew(position), and the array
// `scratch` of Cells.

const SUMMARISE_SPANS = 0u;
const CARRY_OVER_SPANS = 1u;

// The words of the items, and later of the results. A spare one in every 32 puts the chunks into different banks.
var<workgroup> words: array<u32, WORDS + WORDS / 32u>;
// Both chunks and bands are numbered with their series varying fastest.
var<workgroup> summaries: array<Summary, WORKGROUP_SIZE>;
var<workgroup> bandStates: array<State, BANDS>;
var<workgroup> bandSummaries: array<Summary, BANDS>;

// The workgroup's series are `width` columns from `column` on, in each of `blocks` blocks from `block` on.
struct Tile {
  block: u32,
  blocks: u32,
  column: u32,
  width: u32,
  // Its steps, or in the second pass its spans.
  start: u32,
  count: u32,
}

fn padded(i: u32) -> u32 { return i + (i >> 5u); }

fn positionOf(tile: Tile, series: u32, step: u32) -> u32 {
  return ((tile.block + series / u.width) * u.length + step) * u.columns + tile.column + series % u.width;
}

fn seriesOf(tile: Tile, series: u32) -> u32 { return (tile.block + series / u.width) * u.columns + tile.column + series % u.width; }
fn cellOf(tile: Tile, series: u32, span: u32) -> u32 { return span * u.series + seriesOf(tile, series); }
fn placeOf(tile: Tile, series: u32, step: u32) -> u32 { return ((series / u.width) * tile.count + step) * u.width + series % u.width; }

fn putItem(place: u32, item: Item) {
  @if (PAIRS) {
    words[padded(place)] = bitcast<u32>(item.v0);
    words[padded(place + WORDS / 2u)] = bitcast<u32>(item.v1);
  } else {
    words[padded(place)] = bitcast<u32>(item);
  }
}

fn itemAt(place: u32) -> Item {
  @if (PAIRS) {
    return Item(bitcast<f32>(words[padded(place)]), bitcast<f32>(words[padded(place + WORDS / 2u)]));
  } else {
    return bitcast<Item>(words[padded(place)]);
  }
}

// Copies a tile in or out. It is one stretch of storage if it has all the columns, and else one for each step. The threads
// start where a line does, and go round.
fn copyTile(tile: Tile, lane: u32, isOut: bool) {
  let isWhole = u.width == u.columns;
  let size = select(tile.width, tile.blocks * tile.count * u.width, isWhole);
  for (var i = lane; i < size * select(tile.count, 1u, isWhole); i += WORKGROUP_SIZE) {
    let step = i / size;
    let first = positionOf(tile, 0u, tile.start + step);
    let offset = (i + ((0u - u32(select(loadSkew(first), storeSkew(first), isOut))) & 31u)) % size;
    let place = step * u.width + offset;
    if (isOut) { store(first + offset, bitcast<Value>(words[padded(place)])); } else { putItem(place, load(first + offset)); }
  }
}

fn endOfChunk(tile: Tile, chunk: u32) -> u32 { return min((chunk + 1u) * u.chunkLength, tile.count); }

fn summariseChunk(tile: Tile, series: u32, chunk: u32) -> Summary {
  var summary = blank();
  for (var i = chunk * u.chunkLength; i < endOfChunk(tile, chunk); i++) {
    if (u.phase == CARRY_OVER_SPANS) {
      summary = merge(summary, scratch[cellOf(tile, series, tile.start + i)].summary);
    } else {
      summary = extend(summary, itemAt(placeOf(tile, series, i)));
    }
  }
  return summary;
}

fn overSpan(entering: State, tile: Tile, series: u32, span: u32) -> State {
  let jumped = jump(entering, scratch[cellOf(tile, series, span)].summary);
  @if (REPLAYS) {
    if (!jumped.trusted) {
      var state = entering;
      for (var step = span * u.spanLength; step < (span + 1u) * u.spanLength; step++) {
        state = advance(state, load(positionOf(tile, series, step)));
      }
      return state;
    }
  }
  return jumped.state;
}

fn overChunk(entering: State, tile: Tile, series: u32, chunk: u32) -> State {
  let jumped = jump(entering, summaries[chunk * u.lanes + series]);
  @if (REPLAYS) {
    if (!jumped.trusted) {
      var state = entering;
      for (var i = chunk * u.chunkLength; i < endOfChunk(tile, chunk); i++) {
        if (u.phase == CARRY_OVER_SPANS) {
          state = overSpan(state, tile, series, tile.start + i);
        } else {
          state = advance(state, itemAt(placeOf(tile, series, i)));
        }
      }
      return state;
    }
  }
  return jumped.state;
}

// Over the chunks from `first` to before `end`, of which `summary` tells.
fn overChunks(entering: State, summary: Summary, tile: Tile, series: u32, first: u32, end: u32) -> State {
  let jumped = jump(entering, summary);
  @if (REPLAYS) {
    if (!jumped.trusted) {
      var state = entering;
      for (var chunk = first; chunk < end; chunk++) { state = overChunk(state, tile, series, chunk); }
      return state;
    }
  }
  return jumped.state;
}

fn mergeChunks(series: u32, first: u32, end: u32) -> Summary {
  var summary = blank();
  for (var chunk = first; chunk < end; chunk++) { summary = merge(summary, summaries[chunk * u.lanes + series]); }
  return summary;
}

// The plain loop over a chunk. The results take the place of the items, or in the second pass go to the spans' cells.
fn scanChunk(entering: State, tile: Tile, series: u32, chunk: u32) {
  var state = entering;
  for (var i = chunk * u.chunkLength; i < endOfChunk(tile, chunk); i++) {
    if (u.phase == CARRY_OVER_SPANS) {
      state = overSpan(state, tile, series, tile.start + i);
      scratch[cellOf(tile, series, tile.start + i + 1u)].entering = state;
    } else {
      let place = placeOf(tile, series, i);
      let next = advance(state, itemAt(place));
      @if (EXCLUSIVE) { words[padded(place)] = bitcast<u32>(valueOf(state)); } else { words[padded(place)] = bitcast<u32>(valueOf(next)); }
      state = next;
    }
  }
}

fn run(group: u32, lane: u32) {
  if (group >= u.groups) { return; }
  let carries = u.phase == CARRY_OVER_SPANS;
  let span = u.firstSpan + (group / u.slabs) % u.spans;
  var tile = Tile((group / (u.slabs * u.spans)) * u.blocksPerTile, 0u, (group % u.slabs) * u.width, 0u, 0u, 0u);
  tile.blocks = min(u.blocksPerTile, u.blocks - tile.block);
  tile.width = min(u.width, u.columns - tile.column);
  let series = lane % u.lanes;
  let chunk = lane / u.lanes;
  let isActive = (chunk < u.chunks) & (series / u.width < tile.blocks) & (series % u.width < tile.width);
  let band = chunk / u.bandLength;
  let bands = (u.chunks + u.bandLength - 1u) / u.bandLength;

  // The thread of a series' first chunk carries these from tile to tile.
  var state = stateOf(neutral());
  var total = blank();
  if (isActive & (u.phase != SUMMARISE_SPANS) & ((chunk == 0u) | (bands == 1u))) {
    if (span == 0u) { state = stateOf(initial(seriesOf(tile, series))); } else { state = scratch[cellOf(tile, series, span)].entering; }
  }
  let end = select(min((span + 1u) * u.spanLength, u.length), span + u.tileLength, carries);
  for (var start = select(span * u.spanLength, span, carries); start < end; start += u.tileLength) {
    tile.start = start;
    tile.count = min(u.tileLength, end - start);
    if (!carries) { copyTile(tile, lane, false); }
    workgroupBarrier();
    if (isActive) { summaries[lane] = summariseChunk(tile, series, chunk); }
    workgroupBarrier();
    // With one band, there are too many series for the bands' memory, and so few chunks that each thread goes over them all.
    if (isActive & (chunk < bands) & (bands > 1u)) {
      bandSummaries[lane] = mergeChunks(series, chunk * u.bandLength, min((chunk + 1u) * u.bandLength, u.chunks));
    }
    workgroupBarrier();
    var entering = state;
    if (isActive & ((chunk == 0u) | (bands == 1u))) {
      for (var i = 0u; i < bands; i++) {
        var summary: Summary;
        if (bands > 1u) {
          summary = bandSummaries[i * u.lanes + series];
          bandStates[i * u.lanes + series] = state;
        } else {
          summary = mergeChunks(series, 0u, u.chunks);
        }
        if (u.phase == SUMMARISE_SPANS) {
          total = merge(total, summary);
        } else {
          state = overChunks(state, summary, tile, series, i * u.bandLength, min((i + 1u) * u.bandLength, u.chunks));
        }
      }
    }
    if (u.phase == SUMMARISE_SPANS) { continue; }
    workgroupBarrier();
    if (isActive) {
      if (bands > 1u) { entering = bandStates[band * u.lanes + series]; }
      let first = band * u.bandLength;
      entering = overChunks(entering, mergeChunks(series, first, chunk), tile, series, first, chunk);
    }
    // A replay reads the items of other chunks.
    @if (REPLAYS) { workgroupBarrier(); }
    if (isActive) { scanChunk(entering, tile, series, chunk); }
    workgroupBarrier();
    if (!carries) { copyTile(tile, lane, true); }
    workgroupBarrier();
  }
  if (isActive & (chunk == 0u) & (u.phase == SUMMARISE_SPANS)) { scratch[cellOf(tile, series, span)].summary = total; }
}
