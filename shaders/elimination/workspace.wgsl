// The scratch space of a blocked elimination. Each matrix is `down` blocks high and `across` quads wide: its coefficients, from
// `firstSide` on its right-hand sides, and last a quad of records. A row's records are its origin, and the row that it took its pivot from.
//
// A strip is a column of blocks. A pass takes the steps of the strips from `first` to before `end`, and applies them to the blocks from
// `top` to before `bottom` of the strips from `left` to before `right`.

var<private> start: u32;

fn quadAt(row: u32, strip: u32) -> u32 { return start + row * u.across + strip; }

fn recordsAt(row: u32) -> u32 { return quadAt(row, u.across - 1u); }

fn loadQuads(at: u32, gap: u32) -> Block { return Block(scratch[at], scratch[at + gap], scratch[at + 2u * gap], scratch[at + 3u * gap]); }

fn storeQuads(at: u32, gap: u32, m: Block) {
  @unroll for (var i = 0u; i < QUAD; i++) { scratch[at + i * gap] = m[i]; }
}

fn loadBlock(block: u32, strip: u32) -> Block { return loadQuads(quadAt(4u * block, strip), u.across); }

fn storeBlock(block: u32, strip: u32, m: Block) { storeQuads(quadAt(4u * block, strip), u.across, m); }

fn exchangeQuads(a: u32, b: u32) {
  let moved = scratch[a];
  scratch[a] = scratch[b];
  scratch[b] = moved;
}
