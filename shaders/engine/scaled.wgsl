// Products that neither overflow nor underflow: a significand in [1, 2), and a power of two apart from it.
// Zero, the infinities and NaN stay as they are in the significand. The exponent is a float, which cannot wrap.

struct Scaled {
  significand: f32,
  exponent: f32,
}

fn scaled(x: f32) -> Scaled {
  let bits = bitcast<i32>(x);
  let field = bits & 0x7f800000;
  let normal = (field != 0) & (field != 0x7f800000);
  let power = select(0, field - 0x3f800000, normal);
  return Scaled(bitcast<f32>(bits - power), f32(power) * 0x1p-23);
}

fn scaledProduct(a: Scaled, b: Scaled) -> Scaled {
  let product = scaled(a.significand * b.significand);
  return Scaled(product.significand, product.exponent + a.exponent + b.exponent);
}

fn unscaled(x: Scaled) -> f32 {
  let power = bitcast<f32>(i32(clamp(x.exponent, -127.0, 128.0) + 127.0) * 0x800000);
  return select(x.significand, x.significand * power, isFinite(x.significand) & !isSubnormal(x.significand));
}
