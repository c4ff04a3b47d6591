// What joins updates by integer atomics, whose result does not depend on their order. Each position has a cell of WORDS words, which
// starts as zeros.
//
// - The last update, an extreme, or an integer sum is one word: the highest key, or the sum.
// - A float SUM is a header and DIGITS signed words of a fixed-point number, to which every update is added exactly. With ten digits it spans
//   all floats. Otherwise it is WINDOWED: a pass before has left the largest exponent in the header, and the digits start from there.
//
// From the schedule's file: raiseWord(word, key), markWord(word, bits), addToWord(word, amount), which returns what it held, and wordAt(word).

const POSITIVE_INFINITY = 0x100u;
const NEGATIVE_INFINITY = 0x200u;

// Higher for the value that wins, and NaN beats all.
fn keyOf(value: Value) -> u32 {
  @if (FLOAT) {
    let bits = bitcast<u32>(value);
    return select(select(bits | 0x80000000u, ~bits, isNegative(value)) ^ FLIP, 0xffffffffu, isNan(value));
  } else {
    return u32(value) ^ FLIP;
  }
}

fn valueOfKey(key: u32) -> Value {
  let bits = key ^ FLIP;
  @if (FLOAT) { return bitcast<f32>(select(~bits, bits & 0x7fffffffu, bits >= 0x80000000u)); } else { return Value(bits); }
}

fn exponentOf(x: f32) -> u32 { return max((bitcast<u32>(x) >> 23u) & 255u, 1u); }

// The exponent at which a significand's lowest bit is that of the lowest digit.
fn originOf(cell: u32) -> i32 {
  @if (WINDOWED) { return i32(wordAt(cell) & 255u) - i32(u.spareBits); } else { return 1; }
}

// Adds `low + high × 2^32` from one digit on. A digit that overflows passes 1 or -1 on to the next.
fn addToDigits(cell: u32, first: u32, low: i32, high: i32) {
  var amount = low;
  var rest = high;
  for (var digit = first; (digit < DIGITS) & ((amount | rest) != 0); digit++) {
    let before = i32(addToWord(cell + 1u + digit, u32(amount)));
    let after = before + amount;
    amount = rest + select(0, (amount >> 31u) | 1, ((before ^ after) & (amount ^ after)) < 0);
    rest = 0;
  }
}

fn addFloat(cell: u32, x: f32) {
  if (!isFinite(x)) {
    markWord(cell, select(select(POSITIVE_INFINITY, NEGATIVE_INFINITY, isNegative(x)), POSITIVE_INFINITY | NEGATIVE_INFINITY, isNan(x)));
    return;
  }
  let shift = i32(exponentOf(x)) - originOf(cell);
  let magnitude = ((magnitudeBits(x) & 0x7fffff) | select(0x800000, 0, isSubnormal(x))) >> u32(clamp(-shift, 0, 31));
  let significand = select(magnitude, -magnitude, isNegative(x));
  let place = u32(max(shift, 0));
  let low = significand << (place & 31u);
  addToDigits(cell, place >> 5u, low, ((significand >> 1u) >> (31u - (place & 31u))) + i32(low < 0));
}

fn accumulate(cell: u32, update: Value) {
  @if (SUM) {
    @if (FLOAT) { addFloat(cell, update); } else { _ = addToWord(cell, u32(update)); }
  } else {
    raiseWord(cell, keyOf(update));
  }
}

// `x × 2^power`, for `x` of at least 1.
fn timesPowerOfTwo(x: f32, power: i32) -> f32 {
  let field = i32(exponentOf(x)) + power;
  let fraction = bitcast<u32>(x) & 0x7fffffu;
  return bitcast<f32>(select((u32(clamp(field, 0, 255)) << 23u) | select(fraction, 0u, field >= 255), (fraction | 0x800000u) >> u32(clamp(1 - field, 0, 31)), field < 1));
}

// The float that a cell's words stand for.
fn sumOf(words: array<u32, WORDS>, origin: i32) -> f32 {
  var digits = words;
  var borrow = 0u;
  @unroll for (var k = 0u; k < DIGITS; k++) {
    let signed = i32(digits[k + 1u]);
    digits[k + 1u] -= borrow;
    borrow = u32(signed < i32(borrow));
  }
  let isBelow = i32(digits[DIGITS]) < 0;
  var carry = u32(isBelow);
  var lower = 0u;
  var leading = 0.0;
  var power = 0;
  @unroll for (var k = 0u; k < DIGITS; k++) {
    let digit = select(digits[k + 1u], ~digits[k + 1u], isBelow) + carry;
    carry &= u32(digit == 0u);
    leading = select(leading, f32(digit) + f32(lower) * 0x1p-32f, digit != 0u);
    power = select(power, 32 * i32(k) + origin - 150, digit != 0u);
    lower = digit;
  }
  let finite = select(timesSign(timesPowerOfTwo(leading, power), select(1.0, -1.0, isBelow)), 0.0, leading == 0.0);
  let marks = words[0] & (POSITIVE_INFINITY | NEGATIVE_INFINITY);
  return select(nanIf(marks > NEGATIVE_INFINITY, select(-infinity(), infinity(), marks == POSITIVE_INFINITY)), finite, marks == 0u);
}

// Joins a cell in `scratch` with the output.
fn applyCell(cell: u32, position: u32) {
  var words: array<u32, WORDS>;
  var isUsed = false;
  @unroll for (var k = 0u; k < WORDS; k++) {
    words[k] = atomicLoad(&scratch[cell + k]);
    isUsed |= words[k] != 0u;
  }
  if (!isUsed) { return; }
  var total: Value;
  @if (SUM) {
    @if (FLOAT) { total = sumOf(words, originOf(cell)); } else { total = Value(words[0]); }
  } else {
    total = valueOfKey(words[0]);
  }
  write(position, join(bitcast<Value>(output[position]), total));
}
