// What a run of factors does to a state: their product, and the extremes of its exponent on the way.

struct Growth {
  product: Scaled,
  lowest: f32,
  highest: f32,
}

fn noGrowth() -> Growth { return Growth(Scaled(1.0, 0.0, 0.0), 0.0, 0.0); }

fn grow(growth: Growth, factor: f32) -> Growth {
  let product = scaledProduct(growth.product, scaled(factor));
  return Growth(product, min(growth.lowest, product.exponent), max(growth.highest, product.exponent));
}

fn chain(a: Growth, b: Growth) -> Growth {
  let start = a.product.exponent;
  return Growth(scaledProduct(a.product, b.product), min(a.lowest, start + b.lowest), max(a.highest, start + b.highest));
}

fn grown(state: f32, growth: Growth) -> f32 { return unscaled(scaledProduct(scaled(state), growth.product)); }

// Zero, the infinities and NaN stay what they are under any finite factor.
fn isAbsorbing(state: f32) -> bool { return isSubnormal(state) | !isFinite(state); }
fn mayOverflow(state: f32, growth: Growth) -> bool { return scaled(state).exponent + growth.highest > 126.0; }
fn mayUnderflow(state: f32, growth: Growth) -> bool { return scaled(state).exponent + growth.lowest < -126.0; }
