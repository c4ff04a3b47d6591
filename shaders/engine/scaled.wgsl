// Products that neither overflow nor underflow: a significand in [1, 2), and a power of two apart from it.
// Zero, the infinities and NaN stay as they are in the significand. The exponent is a float, which cannot wrap.
// `low` keeps what rounding left out: for many factors near 1 that is always to one side, and adds up to percents.

struct Scaled {
  significand: f32,
  low: f32,
  exponent: f32,
}

fn scaled(x: f32) -> Scaled {
  let bits = bitcast<i32>(x);
  let field = bits & 0x7f800000;
  let normal = (field != 0) & (field != 0x7f800000);
  let power = select(0, field - 0x3f800000, normal);
  return Scaled(bitcast<f32>(bits - power), 0.0, f32(power) * 0x1p-23);
}

fn scaledProduct(a: Scaled, b: Scaled) -> Scaled {
  let exact = twoProduct(a.significand, b.significand);
  let low = exact.y + a.significand * b.low + a.low * (b.significand + b.low);
  let product = scaled(exact.x);
  let shrunk = select(low, 0.5 * low, product.exponent == 1.0);
  return Scaled(product.significand, select(0.0, shrunk, product.exponent >= 0.0), product.exponent + a.exponent + b.exponent);
}

fn unscaled(x: Scaled) -> f32 {
  let whole = scaled(corrected(x.significand, x.low));
  let power = bitcast<f32>(i32(clamp(x.exponent + whole.exponent, -127.0, 128.0) + 127.0) * 0x800000);
  return select(whole.significand, whole.significand * power, isFinite(whole.significand) & !isSubnormal(whole.significand));
}
