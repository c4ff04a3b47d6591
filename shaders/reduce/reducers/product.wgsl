// A product of floats. A part of it may be far out of range while the whole is not.

alias Total = Scaled;

fn lift(value: f32, step: u32) -> Total { return scaled(value); }
fn combine(a: Total, b: Total) -> Total { return scaledProduct(a, b); }
fn finish(total: Total) -> f32 { return unscaled(total); }
