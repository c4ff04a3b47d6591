// Convolutions and pooling, straight from the image. Neighbouring threads take neighbouring channels and then columns, so they read
// and write in the order of memory. Each has ROWS results below each other, a dilation apart. A round takes TAPS rows of one column of
// the window, for which those results need only SPAN pixels between them.
//
// Generated: image(batch, y, x, channel), weight(tapY, tapX, channel, column) and store(batch, y, x, column, value), with QUADS for four
// channels or columns at once. A DENSE window goes over all the channels, one at a time.

// Integers in the order of the floats. The NaNs with a sign wrap round to the top, beside the others.
fn flipped(bits: Total) -> Total { return select(bits, bits ^ Total(0x7fffffff), bits < Total()); }
fn keyOf(value: Floats) -> Total { return flipped(bitcast<Total>(value)) - 0x7fffff; }
fn floatOf(key: Total) -> Floats { return bitcast<Floats>(flipped(key + 0x7fffff)); }

// What the padding holds: zero, or the key of minus infinity.
fn padding() -> Pixel {
  @if (MAX) { return Pixel(-0x7fffffff - 1); } else { return Pixel(); }
}

// A coordinate before the image has wrapped round, and so is past its end.
fn pixelAt(batch: u32, y: u32, x: u32, channel: u32) -> Pixel {
  var pixel: Pixel;
  let value = image(batch, min(y, u.sizeY - 1u), min(x, u.sizeX - 1u), channel);
  @if (MAX) { pixel = keyOf(value); } else { pixel = value; }
  @if (PADDED) { return select(padding(), pixel, (y < u.sizeY) & (x < u.sizeX)); } else { return pixel; }
}

fn run(group: u32, lane: u32) {
  let thread = u.first + group * WORKGROUP_SIZE + lane;
  if (thread >= u.end) { return; }
  let place = thread / u.slots;
  let line = place / u.countX;
  let batch = line / u.bands;
  let column = (thread - place * u.slots) * LANES;
  let x = place - line * u.countX;
  let band = line - batch * u.bands;
  let y = band + (band / u.dilationY) * u.dilationY * (ROWS - 1u);

  var totals: array<Total, ROWS>;
  @if (MAX) {
    @unroll for (var r = 0u; r < ROWS; r++) { totals[r] = padding(); }
  }
  var channel = 0u;
  var tapX = 0u;
  var tapY = 0u;
  for (var round = 0u; round < u.rounds; round++) {
    let top = y * u.strideY + tapY * u.dilationY - u.beforeY;
    let left = x * u.strideX + tapX * u.dilationX - u.beforeX;
    var pixels: array<Pixel, SPAN>;
    @unroll for (var k = 0u; k < SPAN; k++) { pixels[k] = pixelAt(batch, top + k * u.gap, left, select(column, channel, DENSE)); }
    @unroll for (var t = 0u; t < TAPS; t++) {
      if (!RAGGED || tapY + t < u.tapsY) {
        @if (MAX) {
          @unroll for (var r = 0u; r < ROWS; r++) { totals[r] = max(totals[r], pixels[r * STRIDE + t]); }
        } else {
          let factor = weight(tapY + t, tapX, channel, column);
          @unroll for (var r = 0u; r < ROWS; r++) { totals[r] += pixels[r * STRIDE + t] * factor; }
        }
      }
    }
    channel = select(channel + 1u, 0u, channel + 1u == u.depth);
    tapX += u32(channel == 0u);
    tapY += select(0u, TAPS, tapX == u.tapsX);
    tapX = select(tapX, 0u, tapX == u.tapsX);
  }
  @unroll for (var r = 0u; r < ROWS; r++) {
    let row = y + r * u.dilationY;
    if (row < u.countY) {
      @if (MAX) { store(batch, row, x, column, floatOf(totals[r])); } else { store(batch, row, x, column, totals[r]); }
    }
  }
}
